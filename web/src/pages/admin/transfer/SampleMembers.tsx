// Three members as the import would make them. An owner who knows them sees a wrong column at a glance.

import { useEffect } from 'preact/hooks';
import { api, reply } from '../../../api/client.ts';
import type { Schemas } from '../../../api/types.ts';
import { formatNumber } from '../../../console/format.ts';
import { Facts, Panel } from '../../../console/layout.tsx';
import { useLoad } from '../../../console/load.ts';
import { useText } from '../../../i18n/text.ts';
import { formatBirthday } from '../members/birthday.ts';
import { useShop } from '../shop.ts';
import { adminText } from '../text/index.ts';
import { type Import, importPath } from './import.ts';
import { transferText } from './text/index.ts';

const SHOWN = 3;

async function firstMembers(job: Import) {
  if (job.state !== 'READY') return [];
  const params = { ...importPath(job).params, query: {} };
  const { rows } = await reply(api.GET('/api/v1/admin/imports/{import_id}/rows', { params }));
  return rows.filter(({ status }) => status !== 'refused').slice(0, SHOWN);
}

export function SampleMembers({ job, isCurrent }: { job: Import; isCurrent: boolean }) {
  const t = useText(transferText);
  // The last ones stay while a new preview is made, so that the page does not jump.
  const { data: rows = [], error, reload } = useLoad(() => firstMembers(job));
  const isReady = job.state === 'READY';
  useEffect(() => void (isReady && reload()), [isReady, job.preview, reload]);
  if (rows.length === 0 || error !== undefined) return null;
  return (
    <Panel title={t('samples')} detail={t('samplesHelp')}>
      <ul class="sample-members" aria-busy={!isCurrent}>
        {rows.map((row) => (
          <SampleMember key={row.row} row={row} />
        ))}
      </ul>
    </Panel>
  );
}

function SampleMember({ row }: { row: Schemas['ImportRow'] }) {
  const t = useText(transferText);
  const admin = useText(adminText);
  const size = useShop().settings.program?.stamps_required;
  const rewards = row.rewards + (size ? Math.floor(row.stamps / size) : 0);
  return (
    <li>
      <strong>{row.name ? <bdi>{row.name}</bdi> : t('noName')}</strong>
      {[row.phone_e164, row.email].map((address) => address && <p key={address}>{address}</p>)}
      <Facts
        items={[
          [t('field_stamps'), size && t('partOf', { done: row.stamps % size, total: size })],
          [t('rewardsOwed'), rewards > 0 && formatNumber(rewards)],
          [t('field_points'), row.points > 0 && formatNumber(row.points)],
          [t('field_birthday'), row.birthday && formatBirthday(row.birthday)],
          [t('consents'), row.consents.map((it) => admin(`channel_${it}`)).join(', ') || t('noConsent')],
        ]}
      />
    </li>
  );
}
