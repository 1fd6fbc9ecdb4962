// Simulates an output in the normal scores of its inputs. A rare event is found by the cross-entropy
// method, with a mixture of normals, and then measured by importance sampling.
// Long computations are generators, which yield wherever the page may take a turn.

const fullSize = 8192, searchSize = 2048, common = 0.04, rarest = 1e-9;
const roughError = 0.15; // the relative error from which a figure is marked

// normalScore is formula 26.2.23 of Abramowitz and Stegun, good to 0.0005.
function normalScore(p) {
  const t = Math.sqrt(-2 * Math.log(Math.min(p, 1 - p)));
  const z = t - (2.515517 + t * (0.802853 + t * 0.010328)) / (1 + t * (1.432788 + t * (0.189269 + t * 0.001308)));
  return p < 0.5 ? -z : z;
}

// randomNumbers returns Park and Miller's generator, always at the same start.
function randomNumbers() {
  let state = 1;
  return () => (state = state * 48271 % 2147483647) / 2147483647;
}

// halton returns columns of Halton's sequence with shuffled digits. They are the same at every call.
function halton(count) {
  const bases = [];
  for (let n = 2; bases.length < count; n++) if (bases.every(base => n % base)) bases.push(n);
  const random = randomNumbers();
  return bases.map(base => {
    const column = new Float64Array(fullSize);
    let place = 1;
    for (; place < fullSize; place *= base) {
      const digits = Array.from({ length: base }, (_, digit) => [random(), digit]).sort((a, b) => a[0] - b[0]);
      for (let i = 0; i < fullSize; i++) column[i] += digits[Math.floor(i / place) % base][1] / (place * base);
    }
    return column.map(u => u + random() / place);
  });
}

function valueAt({ values, reach, edges = [], whole }, score) {
  if (!reach) {
    let at = 0;
    while (edges[at] < score) at++;
    return values[at];
  }
  const place = (Math.min(Math.max(score / reach, -1), 1) + 1) / 2 * (values.length - 1), at = Math.min(Math.floor(place), values.length - 2);
  const value = values[at] + (place - at) * (values[at + 1] - values[at]);
  return whole ? Math.round(value) : value;
}

function dot(a, b) {
  let sum = 0;
  for (let j = 0; j < a.length; j++) sum += a[j] * b[j];
  return sum;
}

const total = (points, of = p => p.weight) => points.reduce((sum, p) => sum + of(p), 0);
const squaredGap = (a, b) => dot(a, a) - 2 * dot(a, b) + dot(b, b);

// clusters parts some points into those of separate regions, each with its weighted centre.
function clusters(points) {
  const most = 8, sweeps = 4, apart = 4, d = points[0].z.length;
  const cluster = own => {
    const weight = total(own);
    return { own, weight, centre: own[0].z.map((_, j) => total(own, p => p.weight * p.z[j]) / weight) };
  };
  let found = [cluster([points[0]])];
  const gapsOf = p => found.map(c => squaredGap(c.centre, p.z));
  while (found.length < most) {
    const gaps = points.map(p => Math.min(...gapsOf(p)));
    found.push(cluster([points[gaps.indexOf(Math.max(...gaps))]]));
  }
  for (let sweep = 0; sweep < sweeps; sweep++) {
    const groups = found.map(() => []);
    for (const p of points) {
      const gaps = gapsOf(p);
      groups[gaps.indexOf(Math.min(...gaps))].push(p);
    }
    found = groups.filter(own => own.length).map(cluster);
  }
  // Centres that differ by little more than their noise are one, and better known as one.
  const fewness = c => total(c.own, p => (p.weight / c.weight) ** 2);
  const merged = [];
  for (const c of found.sort((a, b) => b.weight - a.weight)) {
    const k = merged.findIndex(m => squaredGap(m.centre, c.centre) < apart + (d - 1) * (fewness(m) + fewness(c)));
    if (k < 0) merged.push(c);
    else merged[k] = cluster(merged[k].own.concat(c.own));
  }
  return merged;
}

// hasStrays reports whether some points lie under halfway out towards every normal of a mixture.
function hasStrays(points, mixture) {
  const few = 3, centres = mixture.map(c => c.centre).filter(centre => dot(centre, centre) > 0);
  return points.filter(p => centres.every(centre => dot(p.z, centre) < dot(centre, centre) / 2)).length >= few;
}

// levelOf returns the depth beyond which a share of the probability lies.
function levelOf(points, depth, share) {
  let passed = 0;
  const ranked = points.map(p => [depth(p.y), p.weight]).sort((a, b) => b[0] - a[0]);
  return (ranked.find(([, weight]) => (passed += weight) >= share) || ranked[ranked.length - 1])[0];
}

class Simulator {
  constructor(model) {
    this.model = model;
    this.f = functionOf(model);
    this.allows = model.constraint ? formula(model.constraint, model.inputs.map(input => input.name)) : () => 1;
    this.size = model.rows ? model.rows[0].length : fullSize;
    const [first, ...rest] = halton(model.rows ? 1 : 1 + model.inputs.length);
    this.picks = first;
    this.scores = rest.map(column => column.map(normalScore));
    this.allowedShare = 1;
  }

  // pointAt evaluates some scores, or else a row of a table. It is null where a constraint is broken.
  pointAt(z, changes, row) {
    const { inputs, cholesky, rows } = this.model;
    const x = inputs.map((input, j) => rows ? rows[j][row] : valueAt(input, cholesky ? dot(cholesky[j], z) : z[j]));
    if (!this.allows(x)) return null;
    for (const { input, offset, factor } of changes) x[input] = offset + factor * x[input];
    return { z, x, y: this.f(x), from: undefined, weight: 0 };
  }

  // sample returns weighted points of a mixture, with the inputs changed. The weights sum to
  // about 1. Points at which the function has no value are apart, in lost.
  *sample(changes, size, mixture) {
    const points = [], lost = [];
    for (let i = 0; i < size; i++) {
      if (i % 128 === 0) yield;
      let pick = this.picks[i], z = this.scores.map(column => column[i]), density = 1, from;
      if (mixture) {
        from = mixture.find(c => (pick -= c.share) < 0) || mixture[0];
        z = z.map((score, j) => from.scale * score + from.centre[j]);
        density = total(mixture, c => c.share * Math.exp((dot(z, z) - squaredGap(z, c.centre) / c.scale ** 2) / 2) / c.scale ** z.length);
      }
      const point = this.pointAt(z, changes, i);
      if (point) (Number.isFinite(point.y) ? points : lost).push(Object.assign(point, { from, weight: 1 / (size * density * this.allowedShare) }));
    }
    return { points, lost, mixture };
  }

  *plain(changes, size) {
    const sample = yield* this.sample(changes, size), all = sample.points.concat(sample.lost);
    if (size === this.size) this.allowedShare = all.length / size;
    for (const p of all) p.weight = 1 / all.length;
    return sample;
  }

  // focus returns a sample that is dense beyond the depth which goal reads from a sample. It has
  // tooRare set if that is rarer than can be told from nothing.
  *focus(changes, sample, depth, goal) {
    const mostSteps = 14, fewHits = 10, negligible = 0.01, ofOrigin = 0.1, evenly = 0.4;
    const beyond = (level, points = sample.points) => points.filter(p => depth(p.y) >= level);
    const depthsOf = points => Float64Array.from(points, p => depth(p.y)).sort();
    if (this.model.rows || total(beyond(goal(sample))) >= common) return sample;
    for (let step = 0, arrivals = 0, last = 1, leaders = []; step < mostSteps && arrivals < 2 && sample.points.length; step++) {
      const depths = depthsOf(sample.points.filter(p => !(p.from?.scale > 1))), aim = goal(sample);
      let level = Math.min(aim, depths[Math.floor(0.9 * depths.length)]);
      // On a plateau, only the points above it show the way.
      if (level < aim && level === depths[depths.length >> 1]) level = depths.find(v => v > level) ?? level;
      const inside = beyond(level), weight = total(inside);
      if (level < aim && weight < rarest / 100) return { ...sample, tooRare: true };
      if (!weight) break;
      // A narrow window never holds a tenth of the points.
      arrivals += level >= aim || weight > last / 2 && beyond(aim).length >= fewHits;
      last = weight;
      // A branch that lags keeps its best points, or the others would starve it.
      const lagging = leaders.flatMap(leader => {
        const own = sample.points.filter(p => p.from === leader), ownLevel = depthsOf(own)[Math.floor(0.9 * own.length)];
        return beyond(ownLevel, own).filter(p => depth(p.y) < level);
      });
      const found = clusters(inside.concat(lagging).filter(p => p.weight > negligible * weight / inside.length));
      leaders = found.map(({ centre, own }) =>
        ({ centre, scale: 1, share: (1 - 2 * ofOrigin) * ((1 - evenly) * total(beyond(level, own)) / weight + evenly / found.length) }));
      // One normal at the origin bounds every weight, and a wide one looks for branches that rise late.
      const centre = found[0].centre.map(() => 0), reach = Math.max(...found.map(c => dot(c.centre, c.centre)));
      const scouts = [1, Math.min(3, Math.sqrt(1 + 1.5 * reach / centre.length))].map(scale => ({ centre, scale, share: ofOrigin }));
      sample = yield* this.sample(changes, arrivals < 2 ? searchSize : fullSize, leaders.concat(scouts));
    }
    return sample;
  }

  // answer returns a figure's value, and the relative standard error of the probability behind it.
  *answer(changes, plain, { kind, level, above = -Infinity, below = Infinity }) {
    const mean = total(plain.points, p => p.weight * p.y);
    if (kind === "mean") return { value: mean, error: 0 };
    if (kind === "sd") return { value: Math.sqrt(total(plain.points, p => p.weight * (p.y - mean) ** 2)), error: 0 };
    const inside = y => Math.min(y - above, below - y), quantile = kind === "quantile";
    // The rarer side is the one to measure.
    const sign = (quantile ? level < 0.5 : total(plain.points, p => p.weight * (inside(p.y) > 0)) > 0.5) ? -1 : 1;
    const depth = y => sign * (quantile ? y : inside(y));
    const goal = sample => quantile ? levelOf(sample.points, depth, Math.min(level, 1 - level)) : sign > 0 ? Number.MIN_VALUE : 0;
    const sample = yield* this.focus(changes, plain, depth, goal);
    if (!sample.points.length) return { value: NaN, error: Infinity };
    const beyond = (edge, { points }) => points.filter(p => depth(p.y) >= edge);
    let edge = goal(sample), hits = beyond(edge, sample), p = total(hits);
    const none = !quantile && !this.model.rows && (sample.tooRare || hits.length > 0 && p < rarest / 10);
    let error = none ? 0 : p ? Math.sqrt(total(hits, hit => (hit.weight / p) ** 2)) : Infinity;
    // A mixture that lacks some regions gives too little, with an error that does not show it.
    const second = !none && sample.mixture && hasStrays(hits, sample.mixture) && (yield* subsets(this, changes, plain, depth, goal));
    if (second && (second.error < error || total(beyond(edge, second)) > p * (1 + second.error))) {
      edge = goal(second);
      [p, error] = [total(beyond(edge, second)), Math.max(second.error, roughError)];
    }
    if (total(sample.lost) > Math.max(p / 10, rarest) || quantile && sample.tooRare) return { value: NaN, error };
    return { value: quantile ? sign * edge : sign > 0 ? p : 1 - p, error };
  }
}
