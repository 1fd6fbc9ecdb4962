// Evaluates the function of a stages.Portable at one point, as the Go packages of the same names do.

const truth = test => (a, b) => a !== a || b !== b ? NaN : +test(a, b);
const choose = (condition, yes, no) => condition !== condition ? NaN : condition ? yes : no;

// operations has those of a formula that Math lacks, or does otherwise.
const operations = {
  "+": (a, b) => a + b, "-": (a, b) => a - b, "*": (a, b) => a * b, "/": (a, b) => a / b, "%": (a, b) => a % b,
  "<": truth((a, b) => a < b), "<=": truth((a, b) => a <= b), ">": truth((a, b) => a > b), ">=": truth((a, b) => a >= b),
  "==": truth((a, b) => a === b), "!=": truth((a, b) => a !== b),
  "!": a => choose(a, 0, 1), "&&": (a, b) => choose(a, choose(b, 1, 0), 0), "||": (a, b) => choose(a, 1, choose(b, 1, 0)), "?:": choose,
  neg: a => -a, ln: Math.log, sum: (a, b) => a + b, prod: (a, b) => a * b,
  log: (a, base) => base === undefined ? Math.log(a) : base > 0 ? Math.log(a) / Math.log(base) : NaN,
  pow: (a, b) => a !== a ? NaN : a ** b,
  round: a => Math.sign(a) * Math.round(Math.abs(a)),
  clamp: (a, lo, hi) => lo > hi ? NaN : Math.min(Math.max(a, lo), hi),
};

function formula(listing, names) {
  const v = new Float64Array(listing.length);
  const lines = listing.map(({ op, args, input, value = 0 }) => {
    if (!op) {
      const j = names.indexOf(input);
      return input ? x => x[j] : () => value;
    }
    const f = operations[op] || Math[op], [a, b, c] = args;
    if (["min", "max", "sum", "prod"].includes(op)) {
      const rest = args.slice(1);
      return () => rest.reduce((all, k) => f(all, v[k]), v[a]);
    }
    return [() => f(v[a]), () => f(v[a], v[b]), () => f(v[a], v[b], v[c])][args.length - 1];
  });
  return x => {
    for (let k = 0; k < lines.length; k++) v[k] = lines[k](x);
    return v[v.length - 1];
  };
}

function polynomial({ families, terms, coefficients }) {
  const stride = 1 + Math.max(...families.map(f => (f.b || []).length));
  const psi = new Float64Array(families.length * stride), degrees = families.map(() => 0);
  const places = terms.map(term => Int32Array.from(term || [], ({ i, k }) => {
    degrees[i] = Math.max(degrees[i], k);
    return i * stride + k;
  }));
  return x => {
    for (let j = 0; j < families.length; j++) {
      const { shift, scale, a, b } = families[j], z = (x[j] - shift) / scale, at = j * stride;
      psi[at] = 1;
      for (let k = 0; k < degrees[j]; k++) psi[at + k + 1] = ((z - a[k]) * psi[at + k] - (k ? b[k - 1] * psi[at + k - 1] : 0)) / b[k];
    }
    let sum = 0;
    for (let t = 0; t < places.length; t++) {
      let product = coefficients[t];
      for (let k = 0; k < places[t].length; k++) product *= psi[places[t][k]];
      sum += product;
    }
    return sum;
  };
}

function ridge({ subspace: { shift, scale, directions }, profile }) {
  const f = polynomial(profile);
  return x => f(directions.map(d => d.reduce((sum, w, j) => scale[j] ? sum + w * (x[j] - shift[j]) / scale[j] : sum, 0)));
}

function network({ inputs, layers, weights }) {
  const rounding = 0.05, starts = [0], units = [], w = Float64Array.from(weights);
  let to = inputs, first = 0;
  layers.forEach(({ linear = 0, tanh = 0, abs = 0, product = 0, reads }, i) => {
    const from = starts[Math.max(0, i + 1 - reads)], size = 1 + to - from, count = linear + tanh + abs + product;
    for (let u = 0; u < count; u++) {
      const kind = u < linear ? "linear" : u < linear + tanh ? "tanh" : u < linear + tanh + abs ? "abs" : "product";
      units.push({ kind, from, to, at: first + u * size, other: first + (u + product) * size });
    }
    starts.push(to);
    to += count;
    first += (count + product) * size;
  });
  const v = new Float64Array(to);
  const affine = (at, from, end) => {
    let sum = w[at];
    for (let k = from; k < end; k++) sum += w[++at] * v[k];
    return sum;
  };
  return x => {
    v.set(x);
    for (let k = 0; k < units.length; k++) {
      const u = units[k], s = affine(u.at, u.from, u.to);
      v[inputs + k] = u.kind === "linear" ? s : u.kind === "tanh" ? Math.tanh(s) : u.kind === "abs" ? Math.sqrt(s * s + rounding) : s * affine(u.other, u.from, u.to);
    }
    return v[to - 1];
  };
}

function kriging({ stretch, x: columns, weights, mean }) {
  const d = stretch.length, runs = Float64Array.from(weights.flatMap((_, i) => columns.map(column => column[i]))), q = new Float64Array(d);
  return x => {
    for (let j = 0; j < d; j++) q[j] = x[j] * stretch[j];
    let sum = mean;
    for (let i = 0, at = 0; i < weights.length; i++) {
      let square = 0;
      for (let j = 0; j < d; j++) {
        const gap = q[j] - runs[at++];
        square += gap * gap;
      }
      const r = Math.sqrt(square);
      sum += weights[i] * (1 + r + square / 3) * Math.exp(-r);
    }
    return sum;
  };
}

function jump({ base, step, boundary = [] }) {
  const usual = kriging(base), beyond = step && kriging(step);
  const side = x => boundary.reduce((sum, { inputs = [], weight }) => sum + inputs.reduce((product, j) => product * x[j], weight), 0);
  return x => usual(x) + (beyond && side(x) > 0 ? beyond(x) : 0);
}

function trees({ edges, mean, trees: stored }) {
  const all = (stored || []).map(({ features, bins, leaves }) =>
    ({ features: features || [], leaves, cuts: Array.from(atob(bins || ""), (bin, k) => (edges[features[k]] || [])[bin.charCodeAt(0)] ?? Infinity) }));
  return x => {
    let sum = mean;
    for (const { features, cuts, leaves } of all) {
      let leaf = 0;
      for (let k = 0; k < cuts.length; k++) leaf |= (x[features[k]] > cuts[k]) << k;
      sum += leaves[leaf];
    }
    return sum;
  };
}

function member({ family, features, transform: t, cores: stored }) {
  const cores = stored.map({ polynomial, network, kriging, jump, trees }[family]), trimmed = Math.floor(cores.length / 3);
  const z = new Float64Array(features.length), each = new Float64Array(cores.length);
  const scales = features.map(({ input, warp, origin = 0, label, shift = 0, factor }) => {
    const f = label !== undefined ? v => +(v === label) : warp ? Math[warp] : v => v;
    return x => (f(x[input] - origin) - shift) * factor;
  });
  return x => {
    for (let j = 0; j < z.length; j++) if (!Number.isFinite(z[j] = scales[j](x))) return NaN;
    for (let k = 0; k < each.length; k++) each[k] = cores[k](z);
    if (trimmed) each.sort();
    let latent = 0;
    for (let k = trimmed; k < each.length - trimmed; k++) latent += each[k] / (each.length - 2 * trimmed);
    const u = t.shift + t.scale * (t.kind === "log" ? Math.min(latent, t.most) : latent);
    return t.origin + t.unit * (t.kind === "log" ? Math.exp(u) : t.kind === "square" ? Math.sqrt(Math.max(u, 0)) : u);
  };
}

function blend({ parts, edges }) {
  const members = parts.map(part => member(part.whole));
  const ramp = (v, from, to) => v <= from ? 0 : v >= to ? 1 : (v - from) / (to - from);
  return members.length === 1 ? members[0] : x => {
    const first = members[0](x), bottom = 1 - ramp(first, edges[0], edges[1]), top = ramp(first, edges[2], edges[3]);
    return parts.reduce((sum, { share }, k) => sum + (bottom * share[0] + (1 - bottom - top) * share[1] + top * share[2]) * (k ? members[k](x) : first), 0);
  };
}

function functionOf(model) {
  if (model.formula) return formula(model.formula, model.inputs.map(input => input.name));
  return model.polynomial ? polynomial(model.polynomial) : model.ridge ? ridge(model.ridge) : blend(model.blend);
}
