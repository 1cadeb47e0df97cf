import { join } from 'node:path';

export function corpusFile(name: string) {
  if (!process.env.SLEIGHT_CORPUS) throw new Error('Set SLEIGHT_CORPUS to the corpus folder.');
  return join(process.env.SLEIGHT_CORPUS, name);
}
