// What `regulars serve --demo` holds.

export const CAR_WASH = { slug: 'acme-carwash', pin: '482915' };
export const CAFE = { slug: 'corner-cafe', pin: '591837' };

/** The car wash's member who is one stamp from a reward. */
export const ALMOST_THERE = '+27821110009';
