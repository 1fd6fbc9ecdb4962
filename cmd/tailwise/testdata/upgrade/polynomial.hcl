input "a" { distribution = uniform(0, 1) }
input "b" { distribution = uniform(1, 2) }

model "m" {
  output "y" { value = b / (1.3 - a) + a * a }
}

sample "train" { n = 60 }
evaluate "train" {
  from  = sample.train
  model = model.m
}
fit "f" {
  from   = evaluate.train
  degree = 4
}
indices "global" { from = fit.f }

sample "pool" { n = 2048 }
evaluate "pool" {
  from  = sample.pool
  model = fit.f
}
filter "top" {
  from     = evaluate.pool
  side     = "top"
  fraction = 0.1
}
indices "top" {
  from = fit.f
  over = filter.top
}
