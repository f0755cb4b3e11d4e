// What the player decides: it sells at cost, and buys its load at any price.
// Prices are in cents a MWh, and power is in kW. A property that is left out has its default.

const DEFAULT_CAPACITY_KW = 1e8;
const RESERVE_CENTS = 500;

export const node = (type, properties) => ({ "@type": type, ...properties });

export class Trader {
  constructor({ player, plans }) {
    this.units = player.units;
    this.cost = new Map(
      plans.map(({ unit, parameters = [] }) => {
        const cost = parameters.find(({ name }) => name === "cost")?.value ?? 30;
        return [unit, Math.round(100 * cost)];
      }),
    );
    this.forecasts = plans.flatMap((plan) => plan.forecasts ?? []).filter((at) => !at.marketName);
    this.agreed = [];
  }

  // The day's forecasts. One for this very day replaces one for every day.
  expected(day) {
    const stated = [undefined, day].flatMap((on) => this.forecasts.filter((at) => at.day === on));
    return [...new Map(stated.map((at) => [`${at.period} ${at.unit}`, at])).values()];
  }

  bids({ session: { day, market, periods }, positions = [] }) {
    const expected = this.expected(day);
    const bids = this.units.map((unit) => {
      const buys = unit.kind === "consumer";
      const wanted = buys ? market.capCents : this.cost.get(unit.name);
      const price = Math.max(market.floorCents, Math.min(wanted, market.capCents));
      const prices =
        market.kind === "reserve"
          ? { priceCents: RESERVE_CENTS, energyPriceCents: price }
          : { priceCents: price };
      const steps = periods.map((period) => {
        const own = (all) => all.find((at) => at.unit === unit.name && at.period === period) ?? {};
        const powerKw = buys
          ? shortfall(unit, own(positions), market, own(expected))
          : room(unit, own(positions), market);
        return node("Step", { period, ...prices, powerKw });
      });
      const side = buys ? "buy" : "sell";
      return node("Bid", { unit: unit.name, side, steps: steps.filter((s) => s.powerKw > 0) });
    });
    return bids.filter((bid) => bid.steps.length);
  }

  // As a seller, take any price that covers the cost, and otherwise ask for the cost.
  bargain(performative, offer) {
    const { contract } = offer;
    const cost = this.cost.get(contract.seller);
    if (cost === undefined) return ["refuse", node("Reason", { text: "that unit is not mine" })];
    if (contract.priceCents < cost) {
      return ["propose", { ...offer, contract: { ...contract, priceCents: cost } }];
    }
    this.agreed.push(contract);
    return performative === "propose" ? ["accept-proposal", offer] : ["inform", node("Done")];
  }
}

// The most that a generator may sell, given its position.
function room(unit, { energyKw = 0, upKw = 0, downKw = 0, openUpKw = 0 }, market) {
  const { capacityKw = DEFAULT_CAPACITY_KW, rampKwPerMinute: ramp, technology = "" } = unit;
  const technologies = (market.technologies ?? []).map((name) => name.toLowerCase());
  if (unit.kind !== "generator" || (ramp ?? 0) < (market.minRampKwPerMinute ?? 0)) return 0;
  if (technologies.length && !technologies.includes(technology.toLowerCase())) return 0;
  const free = market.direction === "down" ? energyKw - downKw : capacityKw - energyKw - upKw;
  if (market.kind === "balancing") return openUpKw + (market.voluntary ? free : Math.min(0, free));
  if (ramp === undefined || !market.responseMinutes) return free;
  return Math.min(free, ramp * market.responseMinutes);
}

// What a consumer has yet to buy in a pool. Its position is negative.
function shortfall({ capacityKw = DEFAULT_CAPACITY_KW }, { energyKw = 0 }, market, { powerKw = 0 }) {
  if (!["day-ahead", "intraday"].includes(market.kind)) return 0;
  return Math.min(powerKw, capacityKw) + energyKw;
}
