import type { Command } from 'commander';
import { cacheDirectory } from '../browser/find-browser.js';
import { LaunchError, messageOf, UsageError } from '../common/errors.js';

const EXACT_VERSION = /^\d+\.\d+\.\d+\.\d+$/;

interface InstallFlags {
  headlessShell?: boolean;
  mirror?: string;
}

export function addInstallCommand(program: Command): void {
  program
    .command('install')
    .description('download Chrome for Testing, and print its path')
    .argument('[version]', 'a channel, a milestone or a full version', 'stable')
    .option('--headless-shell', 'the smaller build, which starts faster and cannot show a window')
    .addOption(program.createOption('--mirror <url>', 'where to download from').env('SLEIGHT_MIRROR'))
    .action(installBrowser);
}

async function installBrowser(version: string, { headlessShell, mirror }: InstallFlags): Promise<void> {
  if (!/^[\w.]+$/.test(version))
    throw new UsageError(`"${version}" is not a channel, a milestone or a version.`);
  const { Browser, detectBrowserPlatform, install, resolveBuildId } = await import('@puppeteer/browsers');
  const browser = headlessShell ? Browser.CHROMEHEADLESSSHELL : Browser.CHROME;
  const platform = detectBrowserPlatform();
  if (!platform)
    throw new LaunchError(
      'Chrome for Testing is not built for this system. Install Chromium from its packages.',
    );
  const baseUrl = mirror?.replace(/\/+$/, '');
  try {
    let buildId = version;
    if (!EXACT_VERSION.test(version))
      buildId = await (baseUrl ? latestAt(baseUrl, version) : resolveBuildId(browser, platform, version));
    console.error(`Getting ${browser} ${buildId}…`);
    console.log(
      (await install({ browser, platform, buildId, baseUrl, cacheDir: cacheDirectory() })).executablePath,
    );
  } catch (error) {
    throw new LaunchError(
      `Could not install ${browser} ${version}: ${messageOf((error as Error).cause ?? error)}`,
      { cause: error },
    );
  }
}

/** The library would ask Google's servers, which those who need a mirror often cannot reach. */
async function latestAt(mirror: string, release: string): Promise<string> {
  const file = `LATEST_RELEASE_${release.toUpperCase()}`;
  const version = (
    await (await fetch(`${mirror}/${file}`, { signal: AbortSignal.timeout(30_000) })).text()
  ).trim();
  if (!EXACT_VERSION.test(version)) throw new Error(`the mirror has no ${file}. Give a full version.`);
  return version;
}
