import { ElementScope } from './element-scope.js';

/** One node of the page. Once that node is gone, its methods throw `DetachedError`. */
export class WebElement extends ElementScope {}
