import { useState } from 'preact/hooks';
import { api, reply } from '../../../api/client.ts';
import { DialogButton, DialogForm } from '../../../console/Dialog.tsx';
import { NumberField, TextField } from '../../../console/form/fields.tsx';
import { useForm } from '../../../console/form/state.ts';
import { formatNumber } from '../../../console/format.ts';
import { Panel } from '../../../console/layout.tsx';
import { usePages } from '../../../console/load.ts';
import { PagedTable } from '../../../console/Table.tsx';
import { consoleText } from '../../../console/text/index.ts';
import { formatDateTime } from '../../../i18n/format.ts';
import { useText } from '../../../i18n/text.ts';
import type { MemberPanelProps } from '../members/member.ts';
import { useShop } from '../shop.ts';
import { clientsText } from './text/index.ts';

const POINTS = '/api/v1/admin/members/{member_id}/points';

export function PointsPanel({ member: { member_id }, reload }: MemberPanelProps) {
  const t = useText(clientsText);
  const kit = useText(consoleText);
  const { timeZone } = useShop();
  const pages = usePages('transactions', (cursor) =>
    reply(api.GET(POINTS, { params: { path: { member_id }, query: { cursor, limit: 10 } } })),
  );
  const refresh = () => Promise.all([pages.reload(), reload()]);
  return (
    <Panel
      title={t('points')}
      detail={pages.data && `${t('balance')}: ${formatNumber(pages.data.rows[0]?.balance ?? 0)}`}
      actions={([1, -1] as const).map((sign) => (
        <DialogButton key={sign} label={t(sign > 0 ? 'credit' : 'debit')}>
          <PointsForm {...{ member_id, sign, refresh }} />
        </DialogButton>
      ))}
    >
      <PagedTable
        label={t('points')}
        pages={pages}
        keyOf={({ sequence }) => sequence}
        columns={[
          [t('reason'), ({ reason }) => <bdi>{reason}</bdi>],
          [kit('when'), ({ at }) => formatDateTime(at, timeZone)],
          [t('points'), ({ points }) => (points > 0 ? '+' : '') + formatNumber(points)],
          [t('balance'), ({ balance }) => formatNumber(balance)],
        ]}
      />
    </Panel>
  );
}

function PointsForm({
  member_id,
  sign,
  refresh,
}: {
  member_id: string;
  sign: 1 | -1;
  refresh: () => Promise<unknown>;
}) {
  const t = useText(clientsText);
  // Saving again after a lost reply must not post twice.
  const [once] = useState(() => crypto.getRandomValues(new Uint32Array(4)).join('-'));
  const form = useForm({
    saved: { points: NaN, reason: '' },
    submit: ({ points, reason }) =>
      reply(
        api.POST(POINTS, {
          params: { path: { member_id }, header: { 'Idempotency-Key': once } },
          body: { points: sign * points, reason },
        }),
      ).then(refresh),
  });
  return (
    <DialogForm form={form}>
      <NumberField
        {...form.field('points')}
        label={t('points')}
        min={1}
        max={1_000_000_000}
        taken={t('tooFewPoints')}
      />
      <TextField
        {...form.field('reason')}
        label={t('reason')}
        hint={t('seenByMember')}
        required
        maxLength={120}
      />
    </DialogForm>
  );
}
