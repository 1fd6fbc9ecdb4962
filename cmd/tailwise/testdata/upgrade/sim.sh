echo "$1 $2" >> "$CALLS"
awk -v a="$1" -v b="$2" 'BEGIN { printf "y=%.12g\n", b / (1.3 - a) + a * a }'
