# Seeds: values of options.
n=0
for text in 1.5e-3 1/30 25% max auto 256MiB 2G 30x20+1+2 x5 -4,7 x:33.5 0-3=1.8 a-%02d.PNG; do
    n=$((n + 1))
    printf %s "$text" >$n
done
