/** Carries whole protocol messages, as text, to and from one browser. */
export interface Transport {
  listen(onMessage: (message: string) => void, onClose: () => void): void;
  send(message: string): void;
  close(): void;
}
