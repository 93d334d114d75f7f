/*
 * Writes a photograph of the world in world.h to standard output, as PPM.
 *
 *   viewpoint [NAME=VALUE...]     where the names are the members of struct shot
 */
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

#include "world.h"

static int set(struct shot *shot, const char *argument)
{
    const struct {
        const char *prefix;
        double *value;
    } members[] = {{"width=", &shot->width},
                   {"height=", &shot->height},
                   {"focal=", &shot->focal},
                   {"yaw=", &shot->yaw},
                   {"pitch=", &shot->pitch},
                   {"roll=", &shot->roll},
                   {"barrel=", &shot->barrel},
                   {"gain=", &shot->gain},
                   {"red=", &shot->red},
                   {"vignetting=", &shot->vignetting},
                   {"shoulder=", &shot->shoulder},
                   {"seed=", &shot->seed},
                   {"grain=", &shot->grain},
                   {"contrast=", &shot->contrast},
                   {"fisheye=", &shot->fisheye},
                   {"circle=", &shot->circle},
                   {"x=", &shot->x},
                   {"y=", &shot->y},
                   {"z=", &shot->z},
                   {"floor=", &shot->floor},
                   {"wall=", &shot->wall},
                   {"lamp=", &shot->lamp},
                   {"sun=", &shot->sun},
                   {"sky=", &shot->sky},
                   {"drift=", &shot->drift},
                   {"sea=", &shot->sea},
                   {"noise=", &shot->noise},
                   {"stars=", &shot->stars}};
    for (size_t i = 0; i < sizeof members / sizeof members[0]; i++) {
        if (!strncmp(argument, members[i].prefix, strlen(members[i].prefix))) {
            *members[i].value = strtod(argument + strlen(members[i].prefix), NULL);
            return 1;
        }
    }
    return 0;
}

int main(int argc, char **argv)
{
    struct shot shot = plain_shot();
    for (int i = 1; i < argc; i++) {
        if (!set(&shot, argv[i])) {
            (void)fprintf(stderr, "viewpoint: unknown argument %s\n", argv[i]);
            return 2;
        }
    }
    printf("P6\n%d %d\n255\n", (int)shot.width, (int)shot.height);
    for (int y = 0; y < (int)shot.height; y++) {
        for (int x = 0; x < (int)shot.width; x++) {
            double colour[3];
            shot_colour(&shot, x, y, colour);
            for (int c = 0; c < 3; c++)
                putchar_unlocked((int)lround(255 * colour[c]));
        }
    }
    return fflush(stdout) || ferror(stdout);
}
