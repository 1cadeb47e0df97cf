// Usage: program.ts FAULT SEED. Runs every kind of operation, brings about the fault, and prints how each one ended.
// It must then exit by itself: an unhandled rejection, a timer or a socket that is left shows in how it does.
import { setMaxListeners } from 'node:events';
import { Browser, SleightError, type Tab } from 'sleight';
import { killIfThere, profileOf } from '../support/processes.js';
import { startServer } from '../support/server.js';
import { wiretap } from '../support/wiretap.js';
import { FRAME, GROUPS } from './operations.js';

const [fault, seed] = process.argv.slice(2);
/** These leave calls with nothing to end them but their deadline. For the others it is never reached. */
const endsByDeadline = ['freeze the browser', 'remove the frame', 'navigate away'].includes(fault);

const server = await startServer();
server.route('/frame', FRAME);
server.route('/routed', 'routed');
server.route('/never', () => {});
server.route('/', `<iframe src="${server.crossUrl('/frame')}"></iframe>`);

const launched = await Browser.launch({
  humanize: false,
  transport: fault === 'drop the socket' ? 'port' : 'pipe',
});
const profile = profileOf(launched.pid);
const line = launched.endpoint ? await wiretap(launched.endpoint, { humanize: false }) : undefined;
const browser = line?.browser ?? launched;
// A context of its own keeps it out of the other tabs' processes.
const bystander = await (await browser.newContext()).newTab(server.crossUrl('/routed'));
const renderers = async () =>
  (await browser.send('SystemInfo.getProcessInfo')).processInfo.filter(({ type }) => type === 'renderer');
// The protocol does not say which process a tab is in, but it does say which has worked the most.
if (fault === 'kill the renderer') await bystander.evaluate('for (let n = 0; n < 2e8; ) n++');
const [{ id: spared }] = (await renderers()).sort((a, b) => b.cpuTime - a.cpuTime);
const controller = new AbortController();
setMaxListeners(0, controller.signal);

const scenes = [];
for (const _ of GROUPS) {
  const tab = await browser.newTab(server.url());
  tab.on('routeerror', () => {});
  scenes.push({
    browser,
    tab,
    inner: await tab.frame({ url: '**/frame' }),
    url: server.url,
    options: { signal: controller.signal },
  });
}
for (const { tab } of scenes) tab.timeout = endsByDeadline ? 1500 : 600_000;

const inEachTab = (harm: (tab: Tab) => Promise<unknown>) =>
  Promise.allSettled(scenes.map(({ tab }) => harm(tab)));
const FAULTS = {
  'kill the renderer': async () => {
    for (const { id } of await renderers()) if (id !== spared) killIfThere(id);
  },
  'kill the browser': () => process.kill(-launched.pid, 'SIGKILL'),
  'freeze the browser': () => process.kill(-launched.pid, 'SIGSTOP'),
  'drop the socket': () => line.cut(),
  'close the tab': () => inEachTab((tab) => tab.close()),
  'remove the frame': () => inEachTab((tab) => tab.query('iframe').remove()),
  'navigate away': () => inEachTab((tab) => tab.goto(server.crossUrl('/routed'))),
  'abort the signal': () => controller.abort(),
};

const LEFT_OUT = {
  // Chromium dies if its renderer does just as printing is asked for. The moments around that have their own test.
  'kill the renderer': ['pdf'],
  // These would wait out the browser's timeout, which is also the one for the launch.
  'freeze the browser': ['cookies', 'crawl'],
};

let isOver = false;
const endings = {};
const strangers = [];
const running = GROUPS.flatMap((operations, group) =>
  Object.entries(operations).map(async ([name, operation]) => {
    if (LEFT_OUT[fault]?.includes(name)) return;
    endings[name] = 'not ended';
    let ending: string;
    // The last round begins after the fault.
    for (let isLast = false; !isLast; ) {
      isLast = isOver;
      ending = await Promise.resolve(operation(scenes[group])).then(
        () => 'done',
        (error) =>
          error instanceof SleightError && error.name !== 'ProtocolError'
            ? error.name
            : strangers.push(`${name}: ${error.stack}`) && 'stranger',
      );
      await new Promise(setImmediate);
    }
    endings[name] = ending;
  }),
);
process.on('SIGTERM', () => {
  console.log(JSON.stringify({ endings, strangers, resources: process.getActiveResourcesInfo() }));
  process.exit(1);
});

// The seed decides how far the operations have come.
for (let trips = (Number(seed) * 7919 + fault.length * 31) % 40; trips >= 0; trips--)
  await bystander.evaluate('0');
await FAULTS[fault]();
isOver = true;
await Promise.all(running);

const survivor = await bystander
  .query('body')
  .text({ timeout: fault === 'freeze the browser' ? 1 : 20_000 })
  .catch(({ name }) => name);
await Promise.all([browser.close(), launched.close()]);
server.close();
console.log(JSON.stringify({ endings, strangers, survivor, pid: launched.pid, profile }));
