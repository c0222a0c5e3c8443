import type { ComponentChildren, VNode } from 'preact';
import { useEffect } from 'preact/hooks';
import type { Place } from '../data/address';
import { useLinks } from '../data/links';
import { useCatalogue } from '../data/use-catalogue';
import { Filters } from './filters';
import { Empty, Loaded, NoRuns } from './states';

export function Page({
  title,
  lead,
  children,
}: {
  title: string;
  lead?: ComponentChildren;
  children: ComponentChildren;
}): VNode {
  useEffect(() => void (document.title = `${title} · resultsdb`), [title]);
  return (
    <>
      <h1>{title}</h1>
      {lead && <p class="lead">{lead}</p>}
      {children}
    </>
  );
}

interface SuitesPageProps {
  title: string;
  lead: ComponentChildren;
  /** It stays in sight where the filters are folded away. */
  search?: ComponentChildren;
  controls?: ComponentChildren;
  unlisted?: readonly string[];
  /** It has nothing to say of a suite that has only builds. */
  isAboutTests?: boolean;
  children: (suite: string, place: Place) => ComponentChildren;
}

/** A page with the filters, and a section for each suite that they choose. */
export function SuitesPage({
  title,
  lead,
  search,
  controls,
  unlisted,
  isAboutTests,
  children,
}: SuitesPageProps): VNode {
  const catalogue = useCatalogue();
  const { pageLink } = useLinks();
  return (
    <Page title={title} lead={lead}>
      {search && <div class="filters search">{search}</div>}
      <Filters catalogue={catalogue.data} unlisted={unlisted} hasSuite>
        {controls}
      </Filters>
      <Loaded of={catalogue}>
        {({ suites, chosen, onlyBuilt, place }) => {
          if (suites.length === 0)
            return (
              <Empty title="Nothing has been uploaded on this branch">
                The <a href={pageLink('/', { branch: undefined })}>home page</a> shows how to send a run.
              </Empty>
            );
          if (chosen.length === 0) return <NoRuns />;
          return chosen.map((suite) => (
            <section key={suite}>
              <h2>{suite}</h2>
              {isAboutTests && onlyBuilt.includes(suite) ? (
                <p class="quiet">
                  This suite has <a href={pageLink('/builds', { suite })}>builds</a>, and no tests.
                </p>
              ) : (
                children(suite, place)
              )}
            </section>
          ));
        }}
      </Loaded>
    </Page>
  );
}
