import type { Vendor } from '../../api/types.ts';
import { useText } from '../../i18n/text.ts';
import { PageLink } from '../../ui/PageLink.tsx';
import { waysOf } from '../join/policy.ts';
import { joinText } from '../join/text/index.ts';
import { passwordText } from '../password/text/index.ts';
import type { AccountProps, Member } from './task.ts';
import { accountText } from './text/index.ts';

export type TaskName = 'phone' | 'email' | 'password' | 'passkey' | 'delete';

/** A new address takes a code, so it must be of a kind that the vendor sends codes to. */
export function availableTasks(vendor: Vendor, member: Member): TaskName[] {
  const password = vendor.sign_in.passwords && member.email_verified ? (['password'] as const) : [];
  return [...waysOf(vendor), ...password, 'passkey', 'delete'];
}

export function SignInDetails({ vendor, member }: AccountProps) {
  const t = useText(accountText);
  const join = useText(joinText);
  const password = useText(passwordText);
  const tasks = availableTasks(vendor, member);
  const rows = [
    { name: 'phone', label: join('phone'), value: member.phone_e164 },
    { name: 'email', label: join('email'), value: member.email },
    {
      name: 'password',
      label: password('password'),
      value: member.has_password && vendor.sign_in.passwords ? '••••••••••' : null,
    },
  ] as const;

  return (
    <section class="panel">
      <h2>{t('signInDetails')}</h2>
      <ul class="rows">
        {rows
          .filter(({ name, value }) => value ?? tasks.includes(name))
          .map(({ name, label, value }) => {
            const action = t(value ? 'change' : 'add');
            return (
              <li key={name}>
                <div>
                  <p class="muted small">{label}</p>
                  <p>{value ? <bdi dir="ltr">{value}</bdi> : t('none')}</p>
                </div>
                {tasks.includes(name) && (
                  <PageLink to={`/account/${name}`} aria-label={`${action}: ${label}`}>
                    {action}
                  </PageLink>
                )}
              </li>
            );
          })}
      </ul>
    </section>
  );
}
