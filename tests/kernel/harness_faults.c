/* Gives the kernel harness faulty kernels. It must name all but the sound one. */
#include "harness.h"

static void sound(struct trial *t)
{
    memcpy(result_row(t), input_row(t, 0, 1), t->size * sizeof(float));
}

static void idle(struct trial *t)
{
    result_row(t);
}

/* The last variant leaves out one byte. */
static void short_by_one(struct trial *t)
{
    memset(result(t, t->size, 0), 0, t->size - (t->isa == isa_in_use()));
}

static void overrun(struct trial *t)
{
    memset(result(t, t->size, 0), 0, t->size + 1);
}

int main(void)
{
    compare_with_scalar("sound", sound, 9, NULL);
    compare_with_scalar("idle", idle, 9, NULL);
    compare_with_scalar("short", short_by_one, 9, NULL);
    compare_with_scalar("overrun", overrun, 9, NULL);
    return verdict();
}
