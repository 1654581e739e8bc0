export { default as card } from '../../pages/card/text/de.json';
export { default as join } from '../../pages/join/text/de.json';
export { default as common } from '../common/de.json';
