import { useRef } from 'preact/hooks';
import { api, reply } from '../../../api/client.ts';
import type { Schemas } from '../../../api/types.ts';
import { redirect } from '../../../app/router.ts';
import { DialogButton } from '../../../console/Dialog.tsx';
import { Form } from '../../../console/form/Form.tsx';
import { useForm } from '../../../console/form/state.ts';
import { Heading } from '../../../console/layout.tsx';
import { useLoad, useSettled } from '../../../console/load.ts';
import { Loaded } from '../../../console/Loaded.tsx';
import type { SectionProps } from '../../../console/Shell.tsx';
import { translator, useText } from '../../../i18n/text.ts';
import { remembered } from '../../../lib/storage.ts';
import { PageLink } from '../../../ui/PageLink.tsx';
import { DocumentBody } from '../../portal/DocumentBody.tsx';
import { portalText } from '../../portal/text/index.ts';
import { type Member, memberPath } from '../members/member.ts';
import type { ShopSection } from '../shop.ts';
import { adminText } from '../text/index.ts';
import { contentOf, type DocumentValues, valuesOf } from './document-values.ts';
import { DocumentFields } from './DocumentFields.tsx';
import { editorPage } from './DocumentsPanel.tsx';
import { SendDocument } from './SendDocument.tsx';
import { clientsText } from './text/index.ts';
import { toMinorUnits, toNumber } from './typed.ts';

const ONE = '/api/v1/admin/members/{member_id}/documents/{doctype}/{doc_no}';
const usualCurrency = remembered<string>('currency');

/** `/admin/documents/{member}` writes a new document, and `…/{doctype}/{number}` edits one. */
export const documents: ShopSection = {
  path: 'documents',
  label: () => translator(clientsText)('documents'),
  shown: ({ isOwner }) => isOwner,
  Page: DocumentPage,
};

function DocumentPage({ rest }: SectionProps) {
  const [member_id = '-', doctype, number] = rest;
  const path = { member_id, doctype: doctype as Schemas['Doctype'], doc_no: Number(number) };
  const load = useLoad(async () => {
    const [member, { payment_methods }, record] = await Promise.all([
      reply(api.GET('/api/v1/admin/members/{member_id}', memberPath(path))),
      reply(api.GET('/api/v1/admin/portal')),
      doctype ? reply(api.GET(ONE, { params: { path } })) : undefined,
    ]);
    return { member, methods: payment_methods, record };
  }, rest);
  return (
    <Loaded of={load}>
      {(data) => <Editor {...data} reload={load.reload} show={(record) => load.set({ ...data, record })} />}
    </Loaded>
  );
}

interface EditorProps {
  member: Member;
  methods: Schemas['PaymentMethod'][];
  record?: Schemas['DocumentRecord'];
  reload: () => Promise<void>;
  show: (record: Schemas['DocumentRecord']) => void;
}

function Editor({ member, methods, record, reload, show }: EditorProps) {
  const t = useText(clientsText);
  const admin = useText(adminText);
  const shown = useText(portalText);
  const { member_id } = member;
  const saved = valuesOf(record, usualCurrency.read() ?? '');
  const form = useForm({
    saved,
    reload,
    async submit(values) {
      const { doctype, slug, status, internal_notes } = values;
      const content = contentOf(values);
      if (content.currency) usualCurrency.write(content.currency.toUpperCase());
      if (record) {
        const body = { revision: record.revision, slug, status, content, internal_notes };
        show(
          await reply(
            api.PUT(ONE, { params: { path: { member_id, doctype, doc_no: record.doc_no } }, body }),
          ),
        );
        return;
      }
      const body = { doctype, content, internal_notes };
      const created = await reply(
        api.POST('/api/v1/admin/members/{member_id}/documents', { ...memberPath(member), body }),
      );
      redirect(editorPage(member_id, created));
    },
  });
  const isSaved = Object.entries(saved).every(
    ([name, value]) => JSON.stringify(value) === JSON.stringify(form.values[name as keyof DocumentValues]),
  );

  return (
    <>
      <Heading
        title={record ? `${shown(record.doctype)} ${record.doc_no}` : t('newDocument')}
        detail={record && t(record.status === 'DRAFT' ? 'draftHelp' : 'sentHelp')}
        actions={
          record && (
            <DialogButton class="button" label={t('send')}>
              <SendDocument {...{ member, record, show, isSaved }} />
            </DialogButton>
          )
        }
      >
        <PageLink to={`/admin/members/${member_id}`}>← {member.name ?? admin('noName')}</PageLink>
      </Heading>
      <div class="grid wide editor">
        <div class="panel">
          <Form form={form} action={form.values.status === 'DRAFT' ? t('saveDraft') : undefined}>
            <DocumentFields {...{ form, record, methods }} />
          </Form>
        </div>
        <Preview values={form.values} />
      </div>
    </>
  );
}

/** Rendered by the server, as for the member. A line that is half typed is left out. */
function Preview({ values }: { values: DocumentValues }) {
  const t = useText(clientsText);
  const lines = /^[a-z]{3}$/i.test(values.currency)
    ? values.lines.filter(
        ({ description, quantity, price }) =>
          description && isFinite(toNumber(quantity) + toMinorUnits(price, values.currency)),
      )
    : [];
  const content = useSettled(JSON.stringify(contentOf({ ...values, title: '-', lines })));
  const { data } = useLoad(
    () =>
      reply(
        api.POST('/api/v1/admin/documents/preview', {
          body: JSON.parse(content) as Schemas['DocumentContent'],
        }),
      ),
    content,
  );
  const latest = useRef(data);
  latest.current = data ?? latest.current;
  return (
    <section class="panel paper" aria-label={t('preview')}>
      <header>
        <p class="eyebrow">{t('preview')}</p>
        {values.title && <h2 dir="auto">{values.title}</h2>}
      </header>
      {latest.current && <DocumentBody document={latest.current} />}
    </section>
  );
}
