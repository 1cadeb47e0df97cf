import type { Setup } from '../cdp/session-group.js';
import { either, oneOf, positiveInteger, positiveNumber, required, shape } from '../common/options.js';

export interface Viewport {
  width: number;
  height: number;
  /** Device pixels for each CSS pixel. 1 by default. */
  deviceScaleFactor?: number;
}

export const viewportRule = either(
  shape<Viewport>({
    width: required(positiveInteger),
    height: required(positiveInteger),
    deviceScaleFactor: positiveNumber,
  }),
  oneOf(null),
);

export function viewportSetup({ width, height, deviceScaleFactor = 1 }: Viewport): Setup {
  const metrics = { width, height, deviceScaleFactor, mobile: false };
  // A screen that is smaller than its window is something that no real machine has.
  const screen = { screenWidth: Math.max(width, 1920), screenHeight: Math.max(height, 1080) };
  return {
    apply: (session) =>
      session.type === 'page'
        ? session.send('Emulation.setDeviceMetricsOverride', { ...metrics, ...screen })
        : undefined,
  };
}

/** A tab in the background draws no frames and gets no focus events, which stalls pages and input alike. */
export const alwaysFocused: Setup = {
  apply: (session) =>
    session.rendersFrames ? session.send('Emulation.setFocusEmulationEnabled', { enabled: true }) : undefined,
};
