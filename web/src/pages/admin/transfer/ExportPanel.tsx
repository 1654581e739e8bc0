import { api } from '../../../api/client.ts';
import { DownloadButton } from '../../../console/DownloadButton.tsx';
import { Panel } from '../../../console/layout.tsx';
import { useText } from '../../../i18n/text.ts';
import { transferText } from './text/index.ts';

const SUBJECTS = ['members', 'ledger', 'points', 'appointments', 'documents'] as const;

export function ExportPanel() {
  const t = useText(transferText);
  return (
    <Panel title={t('export')} detail={t('exportHelp')}>
      <ul class="exports">
        {SUBJECTS.map((subject) => (
          <li key={subject}>
            <div>
              <strong>{t(`export_${subject}`)}</strong>
              <p class="muted small">{t(`export_${subject}_help`)}</p>
            </div>
            <div class="actions">
              <DownloadButton
                label={t('download')}
                subject={t(`export_${subject}`)}
                fileName={`${subject}.csv`}
                part={(cursor) =>
                  api.GET('/api/v1/admin/exports/{subject}', {
                    params: { path: { subject }, query: { cursor } },
                    parseAs: 'blob',
                  })
                }
              />
            </div>
          </li>
        ))}
      </ul>
    </Panel>
  );
}
