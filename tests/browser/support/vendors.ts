/** A vendor to seed beside the demo's, with no card unless `more` gives it one. */
export function vendorWith(slug: string, sign_in: object, more: object = {}) {
  const place = { country: 'GB', time_zone: 'Europe/London', branch: 'Main' };
  const names = { slug, legal_name: 'Harbour Club Ltd', trading_name: 'Harbour Club' };
  return { ...names, ...place, status: 'ACTIVE', sign_in, ...more };
}
