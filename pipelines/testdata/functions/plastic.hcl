# A bar's strain: elastic, then plastic, with a sharp bend between.

input "load" { distribution = gumbel(200, 25) }
input "area" { distribution = normal(1, 0.03) }
input "fy" { distribution = lognormal(5.55823761397914, 0.06991447684690176) }
input "E" { distribution = normal(200000.0, 8000.0) }
input "hard" { distribution = uniform(0.05, 0.15) }

model "f" {
  let {
    s = load / area
  }
  output "y" { value = 1000 * (min(s, fy) / E + max(s - fy, 0) / (hard * E)) }
}
