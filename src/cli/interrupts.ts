let windDown: (() => void) | undefined;

/** Unlike death by a signal, exiting runs the hook that removes the temporary profile. */
export function exitOnInterrupt(): void {
  for (const [signal, code] of [
    ['SIGINT', 130],
    ['SIGTERM', 143],
  ] as const) {
    process.on(signal, () => {
      if (!windDown) process.exit(code);
      process.exitCode = code;
      windDown();
    });
  }
}

/** For a command that has something to put in order. The first interrupt aborts the signal, and a second one exits. */
export function interruptSignal(): AbortSignal {
  const controller = new AbortController();
  windDown = () => {
    windDown = undefined;
    controller.abort();
  };
  return controller.signal;
}
