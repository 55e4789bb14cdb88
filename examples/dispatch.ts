// A week of power supply in two regions, from records as a database returns them. One evening
// cannot be served: the program says why, by how much, and how to run the week all the same.
import { abs, axis, constant, diff, groupSum, Model, sum } from 'coneprog/model';

// SELECT name, region, capacity, ramp, cost FROM units. Power is in MW, and cost in $/MWh.
const units = [
  { name: 'coal', region: 'west', capacity: 500, ramp: 120, cost: 24 },
  { name: 'hydro', region: 'west', capacity: 200, ramp: 200, cost: 8 },
  { name: 'gas', region: 'east', capacity: 300, ramp: 300, cost: 55 },
  { name: 'peaker', region: 'east', capacity: 80, ramp: 80, cost: 140 },
];
const lines = [{ name: 'tie', from: 'west', to: 'east', rating: 150 }];
const outages = [{ unit: 'gas', hour: 'Thu 18', lost: 180 }];

// SELECT region, hour, value FROM loads
const hours = ['Mon', 'Tue', 'Wed', 'Thu', 'Fri', 'Sat', 'Sun'].flatMap((day) =>
  Array.from({ length: 24 }, (_, hour) => `${day} ${String(hour).padStart(2, '0')}`),
);
const loads = Object.entries({ west: 480, east: 400 }).flatMap(([region, peak]) =>
  hours.map((hour, k) => ({
    region,
    hour,
    value: Math.round(peak * (0.8 + 0.2 * Math.cos(((k - 18) * Math.PI) / 12))),
  })),
);

const fieldOf = <Row, Field extends keyof Row>(rows: Row[], field: Field): Row[Field][] =>
  rows.map((row) => row[field]);

const unit = axis('unit', fieldOf(units, 'name'));
const line = axis('line', fieldOf(lines, 'name'));
const region = axis('region', new Set(fieldOf(units, 'region')));
const hour = axis('hour', hours);

const capacity = unit.of(fieldOf(units, 'capacity'));
const available = capacity.minus(constant(outages, [unit, hour], { value: 'lost', missing: 0 }));

const model = new Model();
const power = model.variable('power', [unit, hour], { lb: 0, ub: available });
const flow = model.variable('flow', [line, hour]);
const supply = groupSum(power, unit, region, fieldOf(units, 'region'))
  .plus(groupSum(flow, line, region, fieldOf(lines, 'to')))
  .minus(groupSum(flow, line, region, fieldOf(lines, 'from')));
const balance = model.constrain('balance', supply.eq(constant(loads, [region, hour])));
model.constrain('rating', abs(flow).le(line.of(fieldOf(lines, 'rating'))));
model.constrain('ramp', abs(diff(power, hour)).le(unit.of(fieldOf(units, 'ramp'))));
model.minimize(sum(power.times(unit.of(fieldOf(units, 'cost')))));

console.log(model.solve({ Display: 'off' }).output.message);

console.log(await model.findConflict());

// An hour's overload of a line is thought half as bad as shedding that much load. Ramps hold.
const week = await model.repair({ rating: 1, balance: 2 }, { Display: 'off' });
if (week.exitflag !== 1) throw new Error(week.output.message);
for (const { name, labels, amount } of week.violations)
  console.log(`Loosen ${name}[${labels?.join(', ')}] by ${amount.toFixed(1)} MW.`);
console.log(`The week then costs $${Math.round(week.fval)}.`);

// Raising a balance's right side adds load, which worsens the objective: the price is −dual.
for (const row of week.table(balance).filter((one) => one.hour === 'Fri 18'))
  console.log(
    `Power in the ${row.region} on ${row.hour}:00 costs $${(-row.value).toFixed(0)}/MWh.`,
  );
