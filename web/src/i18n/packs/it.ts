export { default as card } from '../../pages/card/text/it.json';
export { default as join } from '../../pages/join/text/it.json';
export { default as common } from '../common/it.json';
