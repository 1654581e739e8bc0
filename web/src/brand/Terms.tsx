import type { Program } from '../api/types.ts';
import { commonText } from '../i18n/common/index.ts';
import { useText } from '../i18n/text.ts';

export function Terms({ program }: { program: Program | null | undefined }) {
  const t = useText(commonText);
  if (!program?.reward_description && !program?.terms_text) return null;
  return (
    <section class="panel">
      <h2>{t('rewardAndTerms')}</h2>
      {program.reward_description && <p class="prose">{program.reward_description}</p>}
      {program.terms_text && <p class="prose muted small">{program.terms_text}</p>}
    </section>
  );
}
