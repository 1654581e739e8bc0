import { api, reply } from '../../api/client.ts';
import { AUDIT_ICON, AuditLog } from '../../console/audit/AuditLog.tsx';
import { auditText } from '../../console/audit/text/index.ts';
import { translator } from '../../i18n/text.ts';
import { type ShopSection, useShop } from './shop.ts';
import { useStaff } from './team/StaffForm.tsx';

export const audit: ShopSection = {
  path: 'audit',
  label: () => translator(auditText)('title'),
  icon: AUDIT_ICON,
  shown: ({ isOwner }) => isOwner,
  Page: AuditPage,
};

function AuditPage() {
  const { timeZone } = useShop();
  const staff = useStaff().data;
  return (
    <AuditLog
      timeZone={timeZone}
      page={(query) => reply(api.GET('/api/v1/admin/audit', { params: { query } }))}
      exportPart={(query) => api.GET('/api/v1/admin/audit/export', { params: { query }, parseAs: 'blob' })}
      nameOf={(id) => staff?.find(({ staff_id }) => staff_id === id)?.name}
    />
  );
}
