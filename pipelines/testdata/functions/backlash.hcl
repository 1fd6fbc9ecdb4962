# Piecewise: a spring that bears only once a gap has closed, either way.

input "push" { distribution = normal(0, 1) }
input "gap" { distribution = uniform(0.3, 0.9) }
input "stiff" { distribution = lognormal(1, 0.2) }
input "soft" { distribution = uniform(0.2, 0.5) }
input "preload" { distribution = normal(0.1, 0.05) }

model "f" {
  output "y" { value = soft * push + stiff * (max(push - gap, 0) + min(push + gap, 0)) + preload }
}
