// Runs a test file on the headless shell, where there is one.
process.env.CHROME_PATH = process.env.SHELL_PATH;
