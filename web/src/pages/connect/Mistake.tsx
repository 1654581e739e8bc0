import type { PageProps } from '../../app/routes.ts';
import { useText } from '../../i18n/text.ts';
import { Step } from './parts.tsx';
import { connectText } from './text/index.ts';

const PROBLEMS = ['client_id', 'redirect_uri', 'repeated'] as const;

/** A request that cannot be answered at the app. */
export function Mistake(props: PageProps & { problem: string | null; address: string | null }) {
  const t = useText(connectText);
  const { vendor, address } = props;
  const problem = PROBLEMS.find((known) => known === props.problem) ?? 'client_id';
  return (
    <Step vendor={vendor} icon="alert" title={t('mistakeTitle')}>
      <p class="muted">{t('mistakeHelp', { vendor: vendor.trading_name })}</p>
      <ForDeveloper advice={t(problem)} address={address} />
    </Step>
  );
}

export function ForDeveloper({ advice, address }: { advice: string; address: string | null }) {
  const t = useText(connectText);
  // Anyone can write the address into a link, so it must not be able to read as a sentence of ours.
  const isAddress = address && /^[!-~]{1,500}$/.test(address);
  return (
    <details open class="small">
      <summary>{t('forDeveloper')}</summary>
      <p>{advice}</p>
      {isAddress && <code>{address}</code>}
    </details>
  );
}
