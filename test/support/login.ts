/** Saved state with which the test server gets the cookie `id=7`. */
export const LOGIN = {
  cookies: [
    {
      name: 'id',
      value: '7',
      domain: '127.0.0.1',
      path: '/',
      expires: -1,
      httpOnly: true,
      secure: false,
      sameSite: 'Strict',
    },
  ],
  origins: [],
};
