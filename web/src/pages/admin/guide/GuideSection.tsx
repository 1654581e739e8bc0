// The owner's first five minutes. Each step saves for itself, so leaving halfway loses nothing.

import type { ComponentChildren } from 'preact';
import { useState } from 'preact/hooks';
import { navigate } from '../../../app/router.ts';
import { Form } from '../../../console/form/Form.tsx';
import { Heading } from '../../../console/layout.tsx';
import type { SectionProps } from '../../../console/Shell.tsx';
import { consoleText } from '../../../console/text/index.ts';
import { translator, useText } from '../../../i18n/text.ts';
import { PageLink } from '../../../ui/PageLink.tsx';
import { BrandingForm } from '../branding/BrandingSection.tsx';
import { PosterDesk } from '../poster/PosterSection.tsx';
import { ProgramForm } from '../programs/ProgramsSection.tsx';
import { OfflineSettings } from '../settings/OfflineSettings.tsx';
import { PresetField, usePolicyForm } from '../settings/policy.tsx';
import { type ShopSection, useShop } from '../shop.ts';
import { BranchNameField, useBranchForm } from '../team/BranchesSection.tsx';
import { type IssuedPin, PinNotice, StaffFields, useNewStaff } from '../team/StaffForm.tsx';
import { teamText } from '../team/text/index.ts';
import { adminText } from '../text/index.ts';
import './guide.css';

interface StepProps {
  action: string;
  onDone: () => void;
  aside: ComponentChildren;
}

const STEPS = [
  ['preset', PresetStep],
  ['brand', (props: StepProps) => <BrandingForm brief {...props} />],
  ['reward', ProgramForm],
  ['branch', BranchStep],
  ['pin', PinStep],
  ['poster', PosterStep],
] as const;

export const guide: ShopSection = {
  path: 'setup',
  label: () => translator(adminText)('guide'),
  shown: ({ isOwner }) => isOwner,
  Page: GuidePage,
};

function GuidePage({ rest: [wanted] }: SectionProps) {
  const t = useText(adminText);
  const kit = useText(consoleText);
  const index = Math.max(
    0,
    STEPS.findIndex(([name]) => name === wanted),
  );
  const [name, Step] = STEPS[index] ?? STEPS[0];
  const next = `/admin/setup/${STEPS[index + 1]?.[0] ?? ''}`;
  return (
    <>
      <nav class="steps" aria-label={t('guide')}>
        {STEPS.map(([step], place) => (
          <PageLink
            key={step}
            to={`/admin/setup/${step}`}
            class={place <= index ? 'reached' : ''}
            aria-label={t(`step_${step}`)}
            aria-current={place === index ? 'step' : undefined}
          >
            {null}
          </PageLink>
        ))}
      </nav>
      <Heading title={t(`step_${name}`)} detail={t(`step_${name}_help`)}>
        <p class="eyebrow muted">{t('stepOf', { step: index + 1, total: STEPS.length })}</p>
      </Heading>
      <Step
        action={kit('continue')}
        onDone={() => navigate(next)}
        aside={<PageLink to={next}>{t('skip')}</PageLink>}
      />
    </>
  );
}

function PresetStep(props: StepProps) {
  const form = usePolicyForm();
  return (
    <div class="panel">
      <Form form={form} {...props}>
        <PresetField form={form} />
      </Form>
    </div>
  );
}

function BranchStep(props: StepProps) {
  const form = useBranchForm(useShop().branches.find(({ active }) => active));
  return (
    <div class="panel narrow">
      <Form form={form} {...props}>
        <BranchNameField {...form.field('name')} />
      </Form>
    </div>
  );
}

function PinStep({ action, onDone, aside }: StepProps) {
  const t = useText(teamText);
  const [issued, setIssued] = useState<IssuedPin>();
  const form = useNewStaff(setIssued);
  return (
    <div class="panel narrow">
      {issued ? (
        <>
          <PinNotice issued={issued} />
          <div class="actions">
            <button class="button" onClick={onDone}>
              {action}
            </button>
          </div>
        </>
      ) : (
        <Form form={form} action={t('createPin')} aside={aside}>
          <StaffFields field={form.field} mayPromote={false} />
        </Form>
      )}
    </div>
  );
}

function PosterStep() {
  const t = useText(adminText);
  const { program } = useShop().settings;
  return (
    <>
      <PosterDesk>
        <PageLink class="button secondary" to="/admin">
          {t('finish')}
        </PageLink>
      </PosterDesk>
      {program && <OfflineSettings />}
    </>
  );
}
