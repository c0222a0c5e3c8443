import type { VNode } from 'preact';
import type { TourStop } from '@libs/api/site';

export function Tour({ stops }: { stops: readonly TourStop[] }): VNode {
  return (
    <details class="card tour" open>
      <summary>A tour in one minute</summary>
      <ol>
        {stops.map(({ title, text, path }) => (
          <li>
            <a href={path}>{title}</a>
            <div class="quiet">{text}</div>
          </li>
        ))}
      </ol>
    </details>
  );
}
