import { once } from 'node:events';
import { createServer } from 'node:http';
import type { AddressInfo } from 'node:net';
import { atEnd } from '../cleanup';
import type { GitRepository } from '../git';

/** The few routes of GitHub's REST API that the server uses, answered from a real repository named o/r. */
export class GitHubStandIn {
  url = '';
  readonly requests: { url: string; authorization?: string }[] = [];
  /** Answers that are given, one each, before any true one. */
  readonly faults: { status: number; headers?: Record<string, string> }[] = [];
  defaultBranch = 'main';
  /** What GitHub answers when the diff of a comparison is too much work. */
  compareStatus?: number;
  private readonly server = createServer((request, response) => {
    this.requests.push({ url: request.url!, authorization: request.headers.authorization });
    const { status, headers, body } = {
      body: { message: 'Refused' },
      ...(this.faults.shift() ?? this.answer(new URL(request.url!, this.url))),
    };
    response.writeHead(status, { 'content-type': 'application/json', ...headers }).end(JSON.stringify(body));
  });

  constructor(private readonly repository: GitRepository) {}

  async start() {
    await once(this.server.listen(0, '127.0.0.1'), 'listening');
    this.url = `http://127.0.0.1:${(this.server.address() as AddressInfo).port}`;
    atEnd(() => this.stop());
    return this;
  }

  stop() {
    this.server.close().closeAllConnections();
  }

  private answer(url: URL): { status: number; headers?: Record<string, string>; body?: any } {
    const path = decodeURIComponent(url.pathname);
    const [, base, head] = /^\/repos\/o\/r\/compare\/(.+)\.\.\.(.+)$/.exec(path) ?? [];
    const [, tip] = /^\/repos\/o\/r\/commits\/(\w+)\/branches-where-head$/.exec(path) ?? [];
    try {
      if (path === '/repos/o/r') return { status: 200, body: { default_branch: this.defaultBranch } };
      if (path === '/repos/o/r/commits') return this.page(url);
      if (base && this.compareStatus) return { status: this.compareStatus };
      if (base)
        return { status: 200, body: { merge_base_commit: { sha: this.repository.git(['merge-base', base, head!]) } } };
      if (tip) {
        const names = this.repository.git(['branch', '--format=%(refname:short)', '--points-at', tip]);
        return {
          status: 200,
          body: names
            .split('\n')
            .filter(Boolean)
            .map((name) => ({ name })),
        };
      }
      if (path !== '/search/commits') return { status: 404 };
      const words = url.searchParams.get('q')!.split(' ').slice(1);
      const items = this.log(this.defaultBranch).filter(({ commit }) =>
        words.every((word) => commit.message.split(/\W+/).includes(word)),
      );
      return { status: 200, body: { items } };
    } catch {
      return { status: 404 };
    }
  }

  /** Pages are kept short, so that a few commits need several. */
  private page(url: URL) {
    const until = Date.parse(url.searchParams.get('until') ?? '') || Infinity;
    const all = this.log(url.searchParams.get('sha')!).filter(
      ({ commit }) => Date.parse(commit.committer.date!) <= until,
    );
    const [size, page] = [Math.min(3, Number(url.searchParams.get('per_page'))), Number(url.searchParams.get('page'))];
    const last = Math.ceil(all.length / size);
    const link = (number: number, relation: string) =>
      `<${url.href.replace(/&page=\d+/, `&page=${number}`)}>; rel="${relation}"`;
    const headers = page < last ? { link: `${link(page + 1, 'next')}, ${link(last, 'last')}` } : undefined;
    return { status: 200, headers, body: all.slice((page - 1) * size, page * size) };
  }

  private log(ref: string) {
    const records = this.repository.git(['log', '-z', '--format=%H%n%P%n%cI%n%an%n%ae%n%B', ref, '--']).split('\0');
    return records.filter(Boolean).map((record) => {
      const [sha, parents, date, name, email, ...lines] = record.split('\n');
      const commit = { message: lines.join('\n').trim(), author: { name, email }, committer: { date } };
      return {
        sha,
        parents: parents!
          .split(' ')
          .filter(Boolean)
          .map((parent) => ({ sha: parent })),
        commit,
      };
    });
  }
}
