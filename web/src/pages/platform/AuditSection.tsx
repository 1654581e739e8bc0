import { api, reply } from '../../api/client.ts';
import { AUDIT_ICON, AuditLog } from '../../console/audit/AuditLog.tsx';
import { useLoad } from '../../console/load.ts';
import type { Section, SectionProps } from '../../console/Shell.tsx';
import { PageLink } from '../../ui/PageLink.tsx';
import { useAdmins } from './AdminsSection.tsx';
import { ROOT } from './operator.ts';
import { t } from './text/index.ts';
import { vendorAt } from './VendorActions.tsx';

export const audit: Section = { path: 'audit', label: () => t('audit'), icon: AUDIT_ICON, Page: AuditPage };

function AuditPage({ rest: [vendor_id] }: SectionProps) {
  const admins = useAdmins().data?.rows;
  const only = <Query,>(query: Query) => ({ query: { ...query, vendor_id } });
  return (
    <AuditLog
      key={vendor_id}
      timeZone="UTC"
      page={(query) => reply(api.GET('/api/v1/platform/audit', { params: only(query) }))}
      exportPart={(query) =>
        api.GET('/api/v1/platform/audit/export', { params: only(query), parseAs: 'blob' })
      }
      nameOf={(id) => admins?.find(({ admin_id }) => admin_id === id)?.name}
      column={
        vendor_id
          ? undefined
          : [
              t('vendor'),
              ({ vendor_id: id }) =>
                id && (
                  <PageLink to={`${ROOT}/audit/${id}`}>
                    <VendorName id={id} />
                  </PageLink>
                ),
            ]
      }
    >
      {vendor_id && (
        <div class="notice plain">
          <p>{t('oneVendor', { id: vendor_id })}</p>
          <PageLink to={`${ROOT}/vendors/${vendor_id}`}>{t('openVendor')}</PageLink>
          <PageLink to={`${ROOT}/audit`}>{t('allVendors')}</PageLink>
        </div>
      )}
    </AuditLog>
  );
}

const slugs = new Map<string, Promise<string>>();

/** The vendor's slug, asked for once. A deleted vendor shows as the end of its id. */
function VendorName({ id }: { id: string }) {
  const { data } = useLoad(() => {
    const slug =
      slugs.get(id) ??
      reply(api.GET('/api/v1/platform/vendors/{vendor_id}', vendorAt({ vendor_id: id }))).then(
        ({ slug }) => slug,
      );
    slugs.set(id, slug);
    return slug;
  });
  return <>{data ?? id.slice(-8)}</>;
}
