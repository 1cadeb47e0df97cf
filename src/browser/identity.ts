import { release } from 'node:os';
import type { Protocol } from '../cdp/protocol.js';
import type { Setup } from '../cdp/session-group.js';

/** Makes a headless browser describe itself as the same browser with a window would. */
export function identitySetup({
  userAgent,
  product,
}: Protocol.Browser.GetVersionResponse): Setup | undefined {
  if (!userAgent.includes('HeadlessChrome')) return undefined;
  const override = {
    userAgent: userAgent.replace('HeadlessChrome', 'Chrome'),
    // An override without these would switch client hints off. Brands that are left out stay the browser's own.
    userAgentMetadata: {
      ...platformOf(userAgent),
      architecture: process.arch.startsWith('arm') ? 'arm' : 'x86',
      model: '',
      mobile: false,
      ...(product.startsWith('Headless') && chromiumBrands(product.split('/')[1] ?? '')),
    },
  };
  return {
    apply: (session) =>
      session.send(
        session.rendersFrames ? 'Emulation.setUserAgentOverride' : 'Network.setUserAgentOverride',
        override,
      ),
  };
}

function platformOf(userAgent: string): { platform: string; platformVersion: string } {
  const [kernel = 0, minor = 0, build = 0] = release().split('.').map(Number);
  if (userAgent.includes('Windows'))
    return { platform: 'Windows', platformVersion: build >= 22000 ? '15.0.0' : '10.0.0' };
  if (!userAgent.includes('Macintosh')) return { platform: 'Linux', platformVersion: '' };
  // Darwin 24 is macOS 15, and Darwin 25 is macOS 26.
  return {
    platform: 'macOS',
    platformVersion: `${kernel >= 25 ? kernel + 1 : Math.max(kernel - 9, 11)}.${minor}.0`,
  };
}

/** The headless shell names itself in its brands too. */
function chromiumBrands(
  version: string,
): Pick<Protocol.Emulation.UserAgentMetadata, 'brands' | 'fullVersionList'> {
  const list = (chromium: string, filler: string): Protocol.Emulation.UserAgentBrandVersion[] => [
    { brand: 'Chromium', version: chromium },
    { brand: 'Not_A Brand', version: filler },
  ];
  return { brands: list(version.split('.')[0] ?? '', '99'), fullVersionList: list(version, '99.0.0.0') };
}
