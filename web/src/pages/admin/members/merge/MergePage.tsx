import { useState } from 'preact/hooks';
import { navigate } from '../../../../app/router.ts';
import { Heading, Panel } from '../../../../console/layout.tsx';
import { useLoad } from '../../../../console/load.ts';
import { Loaded } from '../../../../console/Loaded.tsx';
import { useText } from '../../../../i18n/text.ts';
import { PageLink } from '../../../../ui/PageLink.tsx';
import { adminText } from '../../text/index.ts';
import { readMember } from '../member.ts';
import { MemberSearch } from '../MemberSearch.tsx';
import { Comparison } from './Comparison.tsx';
import { mergeText } from './text/index.ts';

/** First the search for the other record, then the two side by side. */
export function MergePage({ id, otherId }: { id: string; otherId?: string }) {
  return otherId ? <Compare id={id} otherId={otherId} /> : <FindOther id={id} />;
}

function FindOther({ id }: { id: string }) {
  const t = useText(mergeText);
  const admin = useText(adminText);
  const load = useLoad(() => readMember(id));
  const [search, setSearch] = useState<string>();
  return (
    <>
      <Heading title={t('title')}>
        <PageLink to={`/admin/members/${id}`}>
          ←&nbsp;<bdi>{load.data?.name ?? t('back')}</bdi>
        </PageLink>
      </Heading>
      <Loaded of={load}>
        {(member) => (
          <Panel title={t('find')}>
            <MemberSearch
              search={search ?? member.name ?? ''}
              onSearch={setSearch}
              except={id}
              actions={({ member_id, name, phone_e164, email }) => (
                <button
                  class="link"
                  aria-label={`${t('compare')}: ${phone_e164 ?? email ?? name ?? admin('noName')}`}
                  onClick={() => navigate(`/admin/members/${id}/merge/${member_id}`)}
                >
                  {t('compare')}
                </button>
              )}
            />
          </Panel>
        )}
      </Loaded>
    </>
  );
}

function Compare({ id, otherId }: { id: string; otherId: string }) {
  const t = useText(mergeText);
  const load = useLoad(() => Promise.all([readMember(id), readMember(otherId)]), otherId);
  return (
    <>
      <Heading title={t('title')}>
        <PageLink to={`/admin/members/${id}/merge`}>← {t('find')}</PageLink>
      </Heading>
      <Loaded of={load}>{(records) => <Comparison records={records} reload={load.reload} />}</Loaded>
    </>
  );
}
