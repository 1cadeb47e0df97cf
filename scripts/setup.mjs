// Gets a checkout ready with nothing but Node: dependencies, a build, and a browser. Steps that are done are skipped.
import { spawnSync } from 'node:child_process';
import { existsSync, readdirSync, statSync } from 'node:fs';
import { join } from 'node:path';
import { fileURLToPath } from 'node:url';

process.chdir(fileURLToPath(new URL('..', import.meta.url)));

/** Progress goes to stderr, so that stdout holds only what the demo or the tests print. */
function run(command, ...args) {
  const env = { ...process.env, DEBIAN_FRONTEND: 'noninteractive' };
  return (
    spawnSync(command, args, { stdio: ['ignore', 2, 2], env, shell: process.platform === 'win32' }).status ===
    0
  );
}

function must(command, ...args) {
  if (run(command, ...args)) return;
  console.error(`Set-up failed at: ${[command, ...args].join(' ')}`);
  process.exit(1);
}

function isOlder(target, sources) {
  return !existsSync(target) || sources.some((source) => statSync(source).mtimeMs > statSync(target).mtimeMs);
}

function aptInstall(...packages) {
  const asRoot = process.getuid?.() === 0 ? [] : ['sudo', '-n'];
  const apt = (...args) => run(...asRoot, 'apt-get', '-qq', ...args);
  // On Ubuntu these packages only point to a snap, which a container cannot run.
  const isDebian = existsSync('/etc/debian_version') && !existsSync('/etc/dpkg/origins/ubuntu');
  return isDebian && apt('update') && apt('install', '-y', '--no-install-recommends', ...packages);
}

function hasBrowser() {
  const probe =
    "import('./src/browser/find-browser.ts').then(({ findBrowser }) => findBrowser(undefined, true))";
  return spawnSync(process.execPath, ['--import', 'tsx', '-e', probe]).status === 0;
}

if (isOlder('node_modules/.package-lock.json', ['package-lock.json']))
  must('npm', 'ci', '--include=dev', '--ignore-scripts');

const sources = readdirSync('src', { recursive: true }).map((name) => join('src', name));
if (isOlder('dist/index.d.ts', [...sources, 'package.json', 'tsup.config.ts', 'scripts/build.mjs']))
  must('npm', 'run', 'build', '--', '--silent');

if (!process.env.CHROME_PATH && !hasBrowser() && !aptInstall('chromium', 'fonts-liberation'))
  must('node', 'dist/cli.js', 'install');

// The tests also look at processes, start a Redis server, and open a real window, which without a screen needs a virtual one.
if (process.argv.includes('--tests') && process.platform === 'linux') {
  const tools = {
    ps: 'procps',
    'fc-match': 'fontconfig',
    'redis-server': 'redis-server',
    ...(!process.env.DISPLAY && { Xvfb: 'xvfb' }),
  };
  const absent = Object.keys(tools).filter((tool) => spawnSync(tool, ['--version']).error);
  if (absent.length > 0) aptInstall(...absent.map((tool) => tools[tool]));
}
