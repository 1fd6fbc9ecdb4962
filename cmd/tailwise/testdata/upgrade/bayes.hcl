input "a" { distribution = uniform(0, 1) }
input "b" { distribution = uniform(1, 2) }

model "m" {
  command = ["sh", "sim.sh", "${a}", "${b}"]
  output "y" { pattern = "y=(\\S+)" }
}

sample "train" { n = 30 }
evaluate "train" {
  from  = sample.train
  model = model.m
}
fit "f" {
  from   = evaluate.train
  solver = "bayes"
}
sample "pool" { n = 512 }
evaluate "pool" {
  from  = sample.pool
  model = fit.f
}
filter "top" {
  from     = evaluate.pool
  side     = "top"
  fraction = 0.2
}
kde "top" { from = filter.top }
resample "top" {
  from = kde.top
  n    = 10
}
evaluate "top" {
  from  = resample.top
  model = model.m
}
