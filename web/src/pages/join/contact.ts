/** A phone number or an email address as it was typed. The other is kept for someone who switches back. */
export interface Contact {
  by: 'phone' | 'email';
  phone: string;
  country: string;
  email: string;
}

export function contactBody({ by, phone, country, email }: Contact) {
  return by === 'phone' ? { phone_e164: phone, country } : { email };
}
