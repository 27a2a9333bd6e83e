import type { Command } from 'commander';
import { type Common, loadSettings, print, subcommand } from '../command.js';

async function policy(options: Common & { template?: boolean }): Promise<void> {
  const { policyText, shippedTemplate } = await import('../../app/policy/text.js');
  const text = options.template ? shippedTemplate() : policyText(loadSettings());
  print(options, { text }, text.trimEnd());
}

export function addPolicy(program: Command): void {
  subcommand(program, 'policy', 'print the privacy policy for the present settings, as Markdown')
    .option('--template', 'print it unfilled, as a start for your own wording')
    .action(policy);
}
