import { fitModel } from '../../../../src/engine/forecast/estimate.js';
import { forecastRisk } from '../../../../src/engine/forecast/risk.js';
import { chooseModel } from '../../../../src/engine/models/registry.js';
import { RISK } from '../samples.js';

export const fit = (sample, model = 'auto', window = 1260) => fitModel(chooseModel(model), sample, window);
export const risk = (sample, settings = {}) => forecastRisk(fit(sample), sample, { ...RISK, ...settings });
export const latestVar = (sample) => risk(sample).results[0].var;
export const codes = ({ warnings }) => warnings.map(({ code }) => code);
