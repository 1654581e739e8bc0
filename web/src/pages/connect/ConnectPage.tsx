import { useState } from 'preact/hooks';
import type { PageProps } from '../../app/routes.ts';
import { Handover } from './Handover.tsx';
import { Mistake } from './Mistake.tsx';
import { SignOut } from './SignOut.tsx';

/** Where one of the vendor's apps sends a member, to sign in or out. */
export default function ConnectPage({ vendor }: PageProps) {
  const [{ pathname, searchParams: query }] = useState(() => new URL(location.href));
  const id = query.get('request');
  if (pathname.endsWith('/sign-out')) return <SignOut vendor={vendor} query={query} />;
  if (id) return <Handover vendor={vendor} id={id} />;
  return <Mistake vendor={vendor} problem={query.get('problem')} address={query.get('address')} />;
}
