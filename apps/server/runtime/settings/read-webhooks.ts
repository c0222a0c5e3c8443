import type { Webhook } from '@libs/domain/alerts/webhook';
import { digestOf } from '@libs/support/digest';
import { Unusable } from '@libs/support/errors';
import { isWebhookAddress, type WebhookEntry } from './config-schema';

const SLACK_HOSTS = ['hooks.slack.com', 'hooks.slack-gov.com'];

/** Fills in what the variables hold. No error shows an address or a secret. */
export function readWebhooks(entries: readonly WebhookEntry[], environment: NodeJS.ProcessEnv): Webhook[] {
  const urls: string[] = [];
  return entries.map(({ url: written, urlVariable, secretVariable, name, format, ...filter }, at) => {
    const valueOf = (key: string, variable: string): string => {
      const value = environment[variable]?.trim();
      if (!value) throw new Unusable(`webhooks[${at}].${key} names ${variable}, which is not set`);
      return value;
    };
    const url = written ?? valueOf('urlVariable', urlVariable!);
    if (!isWebhookAddress(url))
      throw new Unusable(`webhooks[${at}].urlVariable names ${urlVariable}, which must hold an http(s) address`);
    const repeats = urls.filter((other) => other === url).length;
    urls.push(url);
    return {
      ...filter,
      // With a name, its messages follow it to a new address. Without, they never go to one that takes its place in the list.
      key: (name ? digestOf(name) : digestOf(url, repeats)).slice(0, 12),
      name: name ?? `webhooks[${at}]`,
      url,
      format: format ?? (SLACK_HOSTS.includes(new URL(url).hostname) ? 'slack' : 'json'),
      secret: secretVariable && valueOf('secretVariable', secretVariable),
    };
  });
}
