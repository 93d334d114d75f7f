/*
 * libpyr: image pyramids, streamed.
 *
 * All work belongs to a job. Most calls that return an image only describe it; pixels are computed,
 * on the job's threads, when a call needs them (pyr_write, pyr_keep, pyr_to_floats, ...). Those
 * that must measure their input, or combine frames, compute before they return. Images never
 * change, and live until pyr_end or the end of their scope. A file is read once: to use an image
 * that comes from one in several computations, pass it to pyr_keep first.
 *
 * Errors are sticky. A call that fails returns NULL or false and leaves the cause in the job; so
 * does every later call, and every call given a NULL image. Nest calls freely and check once.
 * The library never prints or exits. Use each job from one thread at a time. Jobs share nothing: a
 * call that is given objects of two jobs fails both.
 *
 * In option structures zero means the default, and NULL means all defaults, unless the call needs
 * a value, as pyr_resize does. Fill them with designated initialisers: later versions add members.
 *
 * Samples mean 0..1 at every depth. x runs right and y down, with pixel centres on integers.
 * Angles run from +x toward +y, in degrees unless radians are named. Level 0 is the finest.
 */
#ifndef PYR_H
#define PYR_H

#include <stdbool.h>
#include <stddef.h>

#ifdef __cplusplus
extern "C" {
#endif

#define PYR_VERSION "1.2.0"

#define PYR_MAX_SIDE 1048576 /* pixels across or down */
#define PYR_MAX_LEVELS 1024  /* as a requested count: all that the size allows */
#define PYR_MAX_SIGMA 1000
#define PYR_MAX_THREADS 256
#define PYR_MAX_LAYERS 65535 /* of a mosaic or a panorama */
#define PYR_MAX_TILE 8192    /* pixels across a tile */
#define PYR_MAX_DETAIL 10    /* and contrast and saturation, in struct pyr_tone */
#define PYR_MAX_STOPS 20     /* of an exposure, either way */

/* The version, file formats and instruction set in use, as lines of text for people. */
const char *pyr_about(void);

/* ---- Jobs ----------------------------------------------------------------------------------- */

typedef struct pyr_job pyr_job;
typedef struct pyr_image pyr_image; /* a pyramid; a picture is a pyramid of one level */

/* Display light runs from 0 to 1 through a curve. Scene light is linear, and has no white. */
enum pyr_light { PYR_LIGHT_AUTO, PYR_LIGHT_DISPLAY, PYR_LIGHT_SCENE };

struct pyr_settings {
    size_t threads;    /* default: the CPUs that this process may use */
    size_t memory;     /* bytes of buffers in RAM; more go to $TMPDIR. Default: half of the limit */
    size_t max_pixels; /* larger images are refused. Default: 2,000,000,000 */
    /* Optional. Called from any of the job's threads, one at a time; must not call the library. */
    void (*warn)(void *user, const char *message);
    void (*progress)(void *user, double fraction);
    void *user;
    /* Optional, likewise. Names the stage that long work enters; its progress starts again at 0. */
    void (*stage)(void *user, const char *name);
    bool hold_outputs;    /* no file appears until pyr_commit */
    enum pyr_light light; /* of every input of floats. Default: what it states, or else a guess */
    size_t max_frames;    /* pyr_read_frames refuses more. Default: no limit */
    /* The path, as it is read, of an input that a result will replace; see pyr_loss. */
    const char *replaces;
    bool reads_parts; /* of a tiled TIFF, `max_pixels` limits only what is decoded */
};

enum pyr_status {
    PYR_OK,
    PYR_FAILED, /* bad data, or an error of I/O or memory */
    PYR_MISUSE, /* arguments that are out of range or do not fit together */
    PYR_CLOSED  /* nobody reads the output pipe; seen only if SIGPIPE is ignored */
};

/* Replaces each zero limit by its default on this machine. */
void pyr_defaults(struct pyr_settings *settings);

/* Starts a job. NULL if there is no memory for it. */
pyr_job *pyr_begin(const struct pyr_settings *settings);

/* Frees a job and all that it made. Takes NULL. */
void pyr_end(pyr_job *job);

/* The first failure, and its "file: cause" line ("" if there is none). A NULL job has failed. */
enum pyr_status pyr_status(const pyr_job *job);
const char *pyr_message(const pyr_job *job);

/*
 * With `hold_outputs`: puts all the files written so far in place. After a failure it discards
 * them; but after PYR_CLOSED those that are whole still appear.
 */
bool pyr_commit(pyr_job *job);

/*
 * The first thing that the job's results lack of its inputs, as a "file: cause" line; or NULL. Each
 * warning counts. Ask before committing a result that takes the place of an input.
 */
const char *pyr_loss(const pyr_job *job);

/*
 * What the job makes between these two calls is freed by the second, and must not be used after it.
 * Scopes nest.
 */
bool pyr_begin_scope(pyr_job *job);
void pyr_end_scope(pyr_job *job);

/* Removes the unfinished output files of every job. For the handler of a fatal signal. */
void pyr_abandon(void);

/* ---- Images --------------------------------------------------------------------------------- */

enum pyr_format {
    PYR_FORMAT_AUTO,
    PYR_PNM,
    PYR_PAM,
    PYR_PNG,
    PYR_JPEG,
    PYR_PFM,
    PYR_TIFF,
    PYR_WEBP,
    PYR_HEIC,
    PYR_AVIF,
    PYR_EXR,
    PYR_RADIANCE,
    PYR_RAW /* a camera's; it can only be read */
};

enum pyr_depth { PYR_DEPTH_AUTO, PYR_DEPTH_8, PYR_DEPTH_16, PYR_DEPTH_FLOAT };

enum pyr_kind {
    PYR_PICTURE,    /* one level; or, from pyr_steps, several pictures */
    PYR_GAUSSIAN,   /* ever coarser pictures */
    PYR_LAPLACIAN,  /* signed bands, then the last Gaussian level */
    PYR_MAGNITUDE,  /* of the gradient, in full scale a pixel */
    PYR_DERIVATIVE, /* signed, in full scale a pixel */
    PYR_ANGLE       /* of the gradient, in radians */
};

struct pyr_shape {
    enum pyr_kind kind;
    enum pyr_format format; /* of the source; PYR_FORMAT_AUTO if that is no file */
    enum pyr_depth depth;   /* of the source */
    size_t levels;
    size_t width, height; /* of the level asked about */
    size_t channels;      /* 1 grey, 2 grey and alpha, 3 RGB, 4 RGB and alpha; alpha is straight */
};

/* Describes an image and one of its levels. Fails if there is no such level. */
bool pyr_shape(const pyr_image *image, size_t level, struct pyr_shape *shape);

/* What EXIF says of when and how a photograph was taken. What it does not say is 0. */
struct pyr_exif {
    double time;          /* seconds since 1970, on the camera's clock */
    double exposure_time; /* seconds */
    double exposure_bias; /* stops */
};

bool pyr_exif(const pyr_image *image, struct pyr_exif *exif);

/* A picture of interleaved samples, top row first. They must stay valid while it is in use. */
const pyr_image *pyr_from_floats(pyr_job *job, const float *samples, size_t width, size_t height,
                                 size_t channels);

/* Computes a level into width x height x channels interleaved samples. */
bool pyr_to_floats(const pyr_image *image, size_t level, float *samples);

/* Computes every level and holds it until its scope ends. Returns its argument. */
const pyr_image *pyr_keep(const pyr_image *image);

/*
 * Undoes the image's own curve; writing redoes it. Fails on bands not built in linear light. Floats
 * that state no light are computed and kept first, to guess it.
 */
const pyr_image *pyr_linear(const pyr_image *image);

/* ---- Frames --------------------------------------------------------------------------------- */

typedef struct pyr_frames pyr_frames; /* a sequence of pictures; it lives as images do */

/*
 * The pictures in some files, in order: the pages of a TIFF, the images of a Netpbm file, and PNGs
 * or JPEGs of one size that follow each other. Pixels are decoded now only to guess the light of
 * floats that state none. A pipe is copied to $TMPDIR. A file is open while its pixels are read.
 */
const pyr_frames *pyr_read_frames(pyr_job *job, const char *const *paths, size_t count);

/* The pictures that some images stand for. Those whose shape has a format go through pyr_keep. */
const pyr_frames *pyr_frames_of(const pyr_image *const *images, size_t count);

/* At least 1; or 0, after a failure. */
size_t pyr_frame_count(const pyr_frames *frames);

/* A frame, counted from 0. Each call gives an image that reads its file afresh. */
const pyr_image *pyr_frame(const pyr_frames *frames, size_t index);

/* Its file's name, with "[N]" added if that holds several frames; "" if it comes from no file. */
const char *pyr_frame_name(const pyr_frames *frames, size_t index);

/*
 * What became of a frame. A call that combines frames takes an optional array of these, zeroed and
 * with one for each frame, and fills in what applies.
 */
struct pyr_outcome {
    const char *reason; /* why it was left out, as a constant; NULL if it was used */
    bool is_reference, has_place, has_residual;
    double x, y;     /* its centre in the result */
    double residual; /* how far its details still lie from those of its neighbours, in pixels */
};

/* ---- Pyramids ------------------------------------------------------------------------------- */

enum pyr_method { PYR_METHOD_AUTO, PYR_BURT, PYR_RESAMPLE, PYR_STACK, PYR_HALF_OCTAVE };

enum pyr_border { PYR_BORDER_AUTO, PYR_MIRROR, PYR_REPLICATE, PYR_ZERO, PYR_WRAP, PYR_WRAP_X };

/* How levels are made; pyr-gauss(1) has the maths. A parameter of another method is misuse. */
struct pyr_scheme {
    enum pyr_method method; /* default: resample if there is a factor, else burt */
    enum pyr_border border; /* default: mirror */
    size_t levels;          /* level 0 included; capped at what the size allows */
    double center_weight;   /* burt: above 0, up to 0.75. Default 0.4 */
    bool pad;               /* burt: mirror out to a square of side 2^N + 1 */
    double factor;          /* resample: above 0, below 1. Default 0.5 */
    double sigma;           /* stack: above 0, up to PYR_MAX_SIGMA. Default 2 */
};

/* The Gaussian pyramid of the picture that an image stands for. */
const pyr_image *pyr_gaussian(const pyr_image *image, const struct pyr_scheme *scheme);

/* Its Laplacian pyramid. A Gaussian pyramid keeps its scheme, and fails if this one differs. */
const pyr_image *pyr_laplacian(const pyr_image *image, const struct pyr_scheme *scheme);

/*
 * Gaussian level `level` of a pyramid. Level 0 is the picture that it stands for. Of a picture,
 * level K is 2^K times smaller: the one that its file stores, or else the next finer one, reduced.
 * After a stored level has been taken, the input cannot be used again.
 */
const pyr_image *pyr_collapse(const pyr_image *image, size_t level);

/* In pixels of level 0, within which it must lie. A zeroed region is the whole picture. */
struct pyr_region {
    size_t x, y, width, height;
};

/* Likewise, the pixels of a level that cover a region. Only the tiles it needs are decoded. */
const pyr_image *pyr_region(const pyr_image *image, size_t level, const struct pyr_region *region);

/* Full-size pictures made from the coarsest level, the coarsest two, and so on down to `level`. */
const pyr_image *pyr_steps(const pyr_image *image, size_t level);

/* Every level on one sheet. Signed levels are multiplied by `scale`, or by 0 to be visible. */
const pyr_image *pyr_sheet(const pyr_image *image, double scale);

enum pyr_action {
    PYR_GAIN,      /* multiply by amount */
    PYR_THRESHOLD, /* move toward zero by amount, and no further */
    PYR_QUANTIZE,  /* round to a multiple of amount */
    PYR_REPLACE    /* picture becomes Gaussian level `first`; finer bands stay */
};

#define PYR_LAST_LEVEL ((size_t)-1)

struct pyr_edit {
    enum pyr_action action;
    size_t first, last; /* levels, inclusive; the last may be PYR_LAST_LEVEL */
    double amount;
    const pyr_image *picture; /* of that level's size; or of full size, to be reduced */
};

/*
 * Applies edits to a Laplacian pyramid in order, where `mask` is white (everywhere, if NULL). A
 * picture is edited through its default pyramid, and the result is a picture.
 */
const pyr_image *pyr_edit(const pyr_image *image, const struct pyr_edit *edits, size_t count,
                          const pyr_image *mask);

/* ---- Motion --------------------------------------------------------------------------------- */

struct pyr_flow {
    size_t level;       /* stop at this level of the pyramid, which is faster */
    bool no_confidence; /* leave it 0, which takes half the time */
};

/*
 * Finds where each pixel of picture A is in B, which has the same size. The flow is a picture of
 * that size with three float channels: the motion across and down, in pixels, and a confidence from
 * 0 to 1.
 */
const pyr_image *pyr_flow(const pyr_image *a, const pyr_image *b, const struct pyr_flow *options);

/* B as warped onto A; its edge is repeated where the flow leaves it. This computes the flow. */
const pyr_image *pyr_flow_warp(const pyr_image *b, const pyr_image *flow);

/* A flow in Middlebury's colours, or as arrows over A. These compute their arguments. */
const pyr_image *pyr_flow_colours(const pyr_image *flow);
const pyr_image *pyr_flow_quiver(const pyr_image *a, const pyr_image *flow);

/* Writes a flow's motion in Middlebury's .flo format. */
bool pyr_write_flo(const pyr_image *flow, const char *path);

/* ---- Alignment ------------------------------------------------------------------------------ */

enum pyr_motion { PYR_MOTION_AUTO, PYR_MOTION_SHIFT, PYR_MOTION_SIMILARITY, PYR_MOTION_HOMOGRAPHY };

struct pyr_align {
    enum pyr_motion model; /* default: the simplest that fits */
    bool has_reference;    /* else it is the best exposed frame of a bracket, or the middle one */
    size_t reference;      /* counted from 0 */
    bool no_crop;          /* keep the reference's size, and add alpha for what each frame covers */
    bool local;            /* also bend each frame, to follow parallax and slow movement */
    bool skip_bad;         /* leave out, with a warning, the frames that cannot be aligned */
    struct pyr_outcome *outcomes;
};

/*
 * Finds how frames of one scene have moved, and returns them warped onto the reference and cropped
 * to what all cover. Each is warped when it is read, and rounded to its own depth. Fails, naming
 * it, if one does not belong. With `skip_bad` the result is as if that one had not been given.
 */
const pyr_frames *pyr_align(const pyr_frames *frames, const struct pyr_align *options);

struct pyr_alignment {
    size_t reference;
    double matrix[9]; /* from the uncropped reference to the frame, row by row with 1 last */
    double score;     /* how well it then matches the frame it was aligned to, from 0 to 1 */
};

/* Describes one of the frames that pyr_align returned. */
bool pyr_alignment(const pyr_frames *aligned, size_t index, struct pyr_alignment *alignment);

/* Writes each frame's matrix, score and name as text, laid out as pyr-align(1) says. */
bool pyr_write_alignment(const pyr_frames *aligned, const char *path);

/* ---- Blending ------------------------------------------------------------------------------- */

enum pyr_split { PYR_SPLIT_NONE, PYR_SPLIT_X, PYR_SPLIT_Y };

struct pyr_blend {
    struct pyr_scheme scheme; /* pyramids bring their own. Default levels: see pyr-blend(1) */
    enum pyr_split split;     /* in place of a mask: A is left or top, up to `share` */
    double share;             /* above 0, up to 1. Default 0.5 */
    bool place;               /* A may differ from B in size, and has its top-left corner at x, y */
    long x, y;
    double feather; /* above 0: a plain cross-fade over this many pixels, with no pyramid */
};

/*
 * Shows A where the mask is white and B where it is black. The mask is NULL with a split, and may
 * be with a placement. The result is a Laplacian pyramid if A and B both are, else a picture.
 */
const pyr_image *pyr_blend(const pyr_image *a, const pyr_image *b, const pyr_image *mask,
                           const struct pyr_blend *options);

/* Blends images by weights, which are normalised at each pixel. No split or placement applies. */
const pyr_image *pyr_blend_weighted(const pyr_image *const *images, const pyr_image *const *weights,
                                    size_t count, const struct pyr_blend *options);

/* What becomes of fused exposures that overshoot black or white. */
enum pyr_range {
    PYR_RANGE_AUTO, /* fit, unless a frame has floats */
    PYR_RANGE_FIT,  /* they are compressed into range, and keep their detail */
    PYR_RANGE_CLIP  /* they stay as they are; integers will clip them */
};

enum pyr_pick { PYR_PICK_BAND, PYR_PICK_DEPTH };

/* enfuse's weights. A pixel's is the sum of three measures, each times its share (0 to 1). */
struct pyr_summed_weights {
    double exposure, saturation, contrast;
    double optimum, width; /* of the bell curve that measures exposure. enfuse has 0.5 and 0.2 */
    size_t window;         /* contrast is the deviation in a square of this side. Default: 5 */
    bool hard_mask;        /* at each pixel only the frame of the greatest weight counts */
};

enum pyr_fusion { PYR_FUSION_SINGLE, PYR_FUSION_BRACKET, PYR_FUSION_FOCUS, PYR_FUSION_BURST };

struct pyr_fuse {
    struct pyr_scheme scheme; /* default levels: floor(log2(short side)) + 1 */
    bool linear;              /* blend in linear light */
    /* The kind. Default: the one that the members of only one kind imply, or else the pictures. */
    bool bracket, focus, burst;
    /* Each step is forced or forbidden. Default: it is taken if the pictures need it. */
    bool align, no_align, deghost, no_deghost;
    enum pyr_motion model; /* these two are as in struct pyr_align */
    bool no_crop;
    bool has_reference; /* else each moving thing comes from the frame that shows it best */
    size_t reference;   /* counted from 0 */
    bool exponents;     /* bracket: use the three below (0 to 10) in place of 1, 1, 1 */
    double contrast, saturation, exposedness;
    const struct pyr_summed_weights *summed; /* bracket: in place of exponents */
    enum pyr_range range;
    enum pyr_pick pick;   /* focus: choose a frame in each band, or one for each place */
    size_t width, height; /* of the canvas. Default: the box round all frames */
    long x, y;            /* the top-left corner of a canvas whose size is given */
    /* Optional further results. Each is found only if its pointer is given. */
    const pyr_image **depth_map; /* focus: the sharpest frame, from 0 (first) to 1 (last) */
    const char **displaced;      /* the name of the first frame that had to be moved, or NULL */
    enum pyr_fusion *kind;
    struct pyr_outcome *outcomes;
    bool hdr; /* merge a bracket into scene light, at the exposure of its middle frame */
    /* hdr: each frame's exposure in stops, greater if brighter. Default: by EXIF and the pixels. */
    const double *stops;
    size_t stop_count;
};

/*
 * Looks at frames, aligns them and removes ghosts if need be, and fuses them, a few at a time. Does
 * most of its work before it returns. Fails, naming it, if a frame shows another scene. Frames with
 * alpha lie at their positions, if they have any, and are then never moved.
 */
const pyr_image *pyr_fuse_frames(const pyr_frames *frames, const struct pyr_fuse *options);

/* The same, for the frames that pyr_read_frames finds in some files. */
const pyr_image *pyr_fuse(pyr_job *job, const char *const *paths, size_t count,
                          const struct pyr_fuse *options);

/*
 * Sorts files, given in the order in which they were taken, into brackets, stacks, bursts and
 * single pictures: `starts` says of each whether it is the first of its group. A file that cannot
 * be read does not fail the job.
 */
bool pyr_group(pyr_job *job, const char *const *paths, size_t count, bool *starts);

/* ---- Mosaics -------------------------------------------------------------------------------- */

enum pyr_seam {
    PYR_SEAM_CUT,   /* goes round what differs between the layers */
    PYR_SEAM_MIDDLE /* looks at their outlines alone */
};

struct pyr_place {
    long x, y; /* of a top-left pixel */
};

struct pyr_mosaic {
    const struct pyr_place *places; /* one for each layer. Default: as its file says, else 0, 0 */
    size_t width, height;           /* of the canvas. Default: the box round all layers */
    long x, y;                      /* the top-left corner of a canvas whose size is given */
    size_t levels;                  /* level 0 included. Default: what the overlaps allow */
    enum pyr_seam seam;
    bool wrap;       /* what leaves the canvas at one side enters at the other */
    bool fine_seams; /* find the seams to the pixel, or as nearly as memory allows */
    bool equalize;   /* first match the layers' gains */
    bool linear;     /* blend in linear light */
    /* An optional further result, as in struct pyr_fuse. */
    const pyr_image **seam_map; /* a second mosaic, with the seams drawn over it */
    struct pyr_outcome *outcomes;
};

/*
 * Finds seams between placed, partly transparent layers, and blends across them. Reads the layers
 * before it returns. The result has alpha if a layer has or if they leave gaps. It carries the
 * canvas's position, and can be computed once.
 */
const pyr_image *pyr_mosaic(const pyr_frames *layers, const struct pyr_mosaic *options);

/* ---- Panoramas ------------------------------------------------------------------------------ */

typedef struct pyr_panorama pyr_panorama; /* it never changes, and lives as images do */

enum pyr_projection { PYR_PROJECTION_AUTO, PYR_RECTILINEAR, PYR_CYLINDRICAL, PYR_EQUIRECTANGULAR };

enum pyr_lens { PYR_LENS_AUTO, PYR_LENS_RECTILINEAR, PYR_LENS_FISHEYE };

struct pyr_stitch {
    enum pyr_projection projection; /* default: by the field of view */
    bool flat;     /* scans, tiles, screenshots or parts of a page: no projection and no bend */
    bool crop;     /* keep the largest rectangle that is covered, once enclosed holes are filled */
    bool hdr;      /* make scene light, as raw files and other scene light always do */
    bool toned;    /* then fit its picture to the display, as pyr_tone does */
    double factor; /* the size, against the photographs' own scale. Default 1 */
    struct pyr_outcome *outcomes;
    enum pyr_lens lens;
    bool rigid;              /* do not bend the photographs against parallax */
    bool no_equalize;        /* leave their exposures alone */
    bool fill_gaps;          /* fill all that they leave uncovered; not with `crop` */
    double yaw, pitch, roll; /* degrees by which the view is turned: right, up and clockwise */
    size_t columns, rows;    /* the frames are the tiles of a stage scan, row by row */
};

/*
 * Finds how photographs fit together, in any order. Reads each before it returns. Those outside
 * the largest panorama, or whose pixels do not bear out their place, are left out with a warning.
 * Fails if no two overlap.
 */
const pyr_panorama *pyr_stitch(const pyr_frames *frames, const struct pyr_stitch *options);

#define PYR_NO_PANORAMA ((size_t)-1)

/*
 * Sorts files into panoramas: `firsts` gets for each the number of the first file in its own, or
 * PYR_NO_PANORAMA. A file that holds several frames, or cannot be read, is its own first, and does
 * not fail the job.
 */
bool pyr_group_panoramas(pyr_job *job, const char *const *paths, size_t count,
                         const struct pyr_stitch *options, size_t *firsts);

/* The blended picture, with alpha unless it is cropped or filled. It can be computed once. */
const pyr_image *pyr_panorama_picture(const pyr_panorama *panorama);

/* The photographs that are used, in their given order: warped, matched in exposure, and placed. */
const pyr_frames *pyr_panorama_layers(const pyr_panorama *panorama);

/* Writes a Hugin project. Fails unless each photograph is a file of its own, and not mirrored. */
bool pyr_write_pto(const pyr_panorama *panorama, const char *path);

/* ---- Filters -------------------------------------------------------------------------------- */

enum pyr_filter { PYR_FILTER_GAUSS, PYR_FILTER_LANCZOS, PYR_FILTER_NONE };

/* Give a factor, or a width, a height or both. A side left 0 keeps the aspect. */
struct pyr_resize {
    double factor;
    size_t width, height;
    bool fit; /* width and height are a box to shrink into */
    enum pyr_filter filter;
    double sigma; /* gauss: default 1.6 / factor */
    enum pyr_border border;
    bool fill; /* cover width and height, keeping the aspect, and crop the rest evenly */
    struct pyr_region region; /* resize only this part */
};

/*
 * Resizes the picture that an image stands for. Lanczos may start from a stored level, or decode a
 * JPEG or a raw file at reduced size; the input cannot then be used again.
 */
const pyr_image *pyr_resize(const pyr_image *image, const struct pyr_resize *options);

/* With no detail or contrast, a photograph gets a mild lift. pyr-tone(1) has the maths. */
struct pyr_tone {
    bool has_detail; /* else `detail` must be 0, and takes its default */
    double detail;   /* -1 smooths and 0 changes nothing; up to PYR_MAX_DETAIL */
    double contrast; /* of edges, up to PYR_MAX_DETAIL. Default 1, or to suit a radiance map */
    double sigma;    /* larger differences are edges: 0.01 to 1. Default 0.15 */
    size_t levels;   /* default: all that the size allows */
    enum pyr_border border; /* default: wrap-x if its tags say that it spans 360 degrees */
    double exposure;        /* stops by which to brighten it */
    bool has_saturation;    /* else `saturation` must be 0, and is taken as 1 */
    double saturation;      /* 0 is grey, and 1 changes nothing */
};

/*
 * Changes detail and contrast without halos, where `mask` is white (everywhere, if NULL). A
 * radiance map is also fitted to the display. A picture of floats is computed before this returns.
 */
const pyr_image *pyr_tone(const pyr_image *image, const pyr_image *mask,
                          const struct pyr_tone *options);

struct pyr_gradient {
    double sigma;     /* default 1 */
    double direction; /* of a PYR_DERIVATIVE: 0 is d/dx, 90 is d/dy */
    bool per_channel; /* else Rec. 709 luma */
};

/* The PYR_MAGNITUDE, PYR_DERIVATIVE or PYR_ANGLE of each level's gradient. */
const pyr_image *pyr_gradient(const pyr_image *image, enum pyr_kind kind,
                              const struct pyr_gradient *options);

struct pyr_quiver {
    double sigma;               /* default 1 */
    size_t step, zoom;          /* pixels between arrows; enlargement. Defaults suit the size */
    size_t x, y, width, height; /* the part to show, in level 0. Default: all */
    double scale;               /* an arrow's length in steps, for a gradient of 1 */
};

/* Each level with its gradient drawn over it as arrows. Computes its argument. */
const pyr_image *pyr_quiver(const pyr_image *image, const struct pyr_quiver *options);

/* ---- Files ---------------------------------------------------------------------------------- */

/* A NULL or "-" path is standard input or output. */

/* Opens a FIFO without waiting. Call it for each path before reading any that one program feeds. */
bool pyr_preopen(pyr_job *job, const char *path);

/* From now on, an output of the job that would replace this file, by any name, is misuse. */
bool pyr_protect(pyr_job *job, const char *path);

/* Reads the header of a picture or pyramid in any format. The rest is read when it is needed. */
const pyr_image *pyr_read(pyr_job *job, const char *path);

/* As pyr_read, but a progressive stream may end after its first level: missing detail is zero. */
const pyr_image *pyr_read_partial(pyr_job *job, const char *path);

/* One image in a file: a frame, or a level of one. */
struct pyr_stored {
    size_t frame;
    double level; /* of a reduced copy, log2 of how much smaller it is, which need not be whole */
    enum pyr_format format;
    enum pyr_depth depth;
    size_t width, height, channels;
};

/* Lists them, from the headers alone, as an array of *count. After a failure, NULL and 0. */
const struct pyr_stored *pyr_list_stored(pyr_job *job, const char *path, size_t *count);

struct pyr_levels {
    struct pyr_scheme scheme; /* for levels that have lost their fields */
    bool linear;              /* likewise: they are in linear light */
};

/* Gathers a pyramid's levels from files, in any order. One whole image is read as by pyr_read. */
const pyr_image *pyr_read_levels(pyr_job *job, const char *const *paths, size_t count,
                                 const struct pyr_levels *options);

enum pyr_compression {
    PYR_COMPRESSION_AUTO,
    PYR_COMPRESSION_NONE,
    PYR_COMPRESSION_LZW,
    PYR_COMPRESSION_DEFLATE,
    PYR_COMPRESSION_PACKBITS,
    PYR_COMPRESSION_JPEG /* 8 bits, with no alpha */
};

struct pyr_output {
    enum pyr_format format; /* default: by the file's name, else Netpbm */
    enum pyr_depth depth;   /* default: the source's, or the nearest that the format has */
    int quality;            /* JPEG, WebP and AVIF: 1 to 100. Default: as pyr(7) says */
    bool strip;             /* drop EXIF, XMP and IPTC */
    bool progressive;       /* a stream's coarsest level first */
    bool numbered;          /* write one file a level, if the path holds %d or %0Nd */
    bool flatten;           /* collapse a pyramid, unless it is numbered or goes to PAM */
    double scale;           /* multiplies a gradient in PNG or JPEG. Default: to be visible */
    bool srgb;              /* convert the colours to sRGB, and write no profile */
    enum pyr_compression compression; /* TIFF. Default: none */
    bool strip_private; /* drop only places, serial numbers, the owner and maker notes */
};

/*
 * Computes and writes an image. Files appear whole, or not at all. For a single picture, %d is a
 * number only in the file's own name, and only with no letter after it.
 */
bool pyr_write(const pyr_image *image, const char *path, const struct pyr_output *options);

/*
 * These fail early, saying why, if writing an image or text to the path would: the folder is
 * missing, say, or the format cannot take the options. They touch no file.
 */
bool pyr_check_output(pyr_job *job, const char *path, const struct pyr_output *options);
bool pyr_check_text_output(pyr_job *job, const char *path);

/*
 * The same for the files numbered from 0 below `count`. It fails too if one of the next hundred
 * exists, which would later be taken for one of them. Writing numbered files checks this itself.
 */
bool pyr_check_numbered(pyr_job *job, const char *path, size_t count);

/* Writes text to a file that appears as the job's others do. */
bool pyr_write_text(pyr_job *job, const char *text, const char *path);

/* Writes the bytes of a regular file of pictures, once decoding it has shown no damage. */
bool pyr_copy(pyr_job *job, const char *from, const char *to);

/* Writes frames as a writer does (see below). In Netpbm they also state their number. */
bool pyr_write_frames(const pyr_frames *frames, const char *path, const struct pyr_output *options);

/*
 * Frames that go forward: each is read, computed and written before the next, and nobody need know
 * how many there are. With a scope round each, memory does not grow with their number.
 */
typedef struct pyr_reader pyr_reader;
typedef struct pyr_writer pyr_writer;

/* With `levels`, a file that holds the levels of one pyramid is read as by pyr_read_levels. */
pyr_reader *pyr_open_reader(pyr_job *job, const char *path, const struct pyr_levels *levels);

/*
 * The next frame, which must not be used after the next call on this reader. A pyramid is the last
 * frame of its file. At the end it returns NULL, and the job has not failed.
 */
const pyr_image *pyr_read_next(pyr_reader *reader);

/* Warns if frames are left, and reads a pipe to its end. */
bool pyr_close_reader(pyr_reader *reader);

/*
 * A writer lasts until pyr_end, whichever scope opens it. `expected` is how many frames as large
 * as the first it will get, or 0. A TIFF needs it in order to grow past 4 GiB.
 */
pyr_writer *pyr_open_writer(pyr_job *job, const char *path, const struct pyr_output *options,
                            size_t expected);

/* Computes and writes a frame, as pyr_write would a picture. A pipe gets all of it at once. */
bool pyr_write_next(pyr_writer *writer, const pyr_image *image);

/* Whether the output can hold another frame. A PNG or JPEG file, for one, holds only the first. */
bool pyr_has_room(const pyr_writer *writer);

/*
 * Ends the output. No file of the job appears while a writer is open. Call it after a failure too:
 * it then leaves a pipe cut short, so that its reader fails and does not take it for whole.
 */
bool pyr_close_writer(pyr_writer *writer);

/* The format that a name's extension stands for, or PYR_FORMAT_AUTO. */
enum pyr_format pyr_format_of_name(const char *path);

struct pyr_format_info {
    const char *name;           /* one word in lower case: "jpeg" */
    const char *extension;      /* the usual one: ".jpg" */
    bool writable;              /* else the format can only be read */
    bool pages;                 /* one file can hold all the levels of a pyramid */
    enum pyr_format substitute; /* itself if writable; else what suits its pictures best */
    bool floats;                /* it can be written with floats */
};

/* Describes a format. They count up from 1; false for PYR_FORMAT_AUTO, and past the last one. */
bool pyr_format_info(enum pyr_format format, struct pyr_format_info *info);

/*
 * The name that a numbered output gives a level: the path with its last %d or %0Nd replaced. Stores
 * it and returns its length as snprintf does. Returns 0, and stores nothing, if there is no %d.
 */
size_t pyr_numbered_path(char *name, size_t size, const char *path, size_t number);

/* Compares as strcmp does, but in natural order: 2 before 10, whatever the zeros and the case. */
int pyr_compare_names(const char *a, const char *b);

/* Whether a regular file starts as an image does, be its format one that we read or not. */
bool pyr_is_image(const char *path);

/* Writes each level's size and statistics as text, laid out as pyr-info(1) says. */
bool pyr_write_info(const pyr_image *image, const char *path, bool json);

/* ---- Tiles ---------------------------------------------------------------------------------- */

struct pyr_tiles {
    size_t side;      /* up to PYR_MAX_TILE. Default: 254; or 256 in TIFF, a multiple of 16 */
    bool has_overlap; /* Deep Zoom: else `overlap` must be 0, and is taken as 1 */
    size_t overlap;   /* the pixels that a tile has of each neighbour, at most its side */
    bool lanczos;     /* halve by that filter, and not by the mean of each 2x2 */
    bool html;        /* Deep Zoom: also write NAME.html, a page that shows it */
};

/*
 * Writes the picture that an image stands for as a pyramid of tiles, all levels in one pass.
 * NAME.dzi is Deep Zoom, with the folder NAME_files; the format is then that of its tiles, by
 * default JPEG, or PNG if there is alpha. Any other output is a TIFF, by default with Deflate. The
 * default quality is 85. The folder appears whole or not at all, and replaces only a folder of
 * tiles.
 */
bool pyr_write_tiles(const pyr_image *image, const char *path, const struct pyr_tiles *tiles,
                     const struct pyr_output *options);

/* Fails early, saying why, if that would for any image. It touches no file. */
bool pyr_check_tiles(pyr_job *job, const char *path, const struct pyr_tiles *tiles,
                     const struct pyr_output *options);

/* ---- Features ------------------------------------------------------------------------------- */

#define PYR_DESCRIPTOR_SIZE 128

typedef struct pyr_keypoints pyr_keypoints; /* like images, these never change, */
typedef struct pyr_matches pyr_matches;     /* and live as images do */

struct pyr_keypoint {
    double x, y, sigma; /* in pixels of the picture */
    double angle;       /* from 0, below 360 */
    double response;    /* the size of the difference of Gaussians; 0 if a file does not say */
    unsigned char descriptor[PYR_DESCRIPTOR_SIZE]; /* laid out as pyr-sift(1) says */
};

enum pyr_norm { PYR_NORM_AUTO, PYR_NORM_ROOT, PYR_NORM_L2 };

struct pyr_sift {
    double contrast;     /* the least response, up to 1. Default 0.04 / 3 */
    double edge;         /* the largest ratio of principal curvatures, from 1. Default 10 */
    size_t max_features; /* keep this many of the strongest. Default: all */
    size_t skip_octaves; /* 1 leaves out the doubled octave, 2 the full-size one too, ... */
    enum pyr_norm norm;  /* default: root */
    bool stretch; /* first scale up 16-bit or float data that spans at most 1/4 of full scale */
};

/* Computes the SIFT keypoints of the picture that an image stands for, strongest first. */
const pyr_keypoints *pyr_sift(const pyr_image *image, const struct pyr_sift *options);

/* The keypoints as an array of *count. After a failure, NULL and 0. */
const struct pyr_keypoint *pyr_keypoint_list(const pyr_keypoints *keypoints, size_t *count);

enum pyr_keypoint_format { PYR_KEYPOINTS_TSV, PYR_KEYPOINTS_LOWE, PYR_KEYPOINTS_COLMAP };

/* Writes keypoints as text, laid out as pyr-sift(1) says. */
bool pyr_write_keypoints(const pyr_keypoints *keypoints, const char *path,
                         enum pyr_keypoint_format format);

/*
 * Reads keypoints in any of those formats; or, if the file is an image, computes them as pyr_sift
 * does. Of the options, only max_features applies to text: it keeps the first so many.
 */
const pyr_keypoints *pyr_read_keypoints(pyr_job *job, const char *path,
                                        const struct pyr_sift *options);

struct pyr_match {
    const struct pyr_keypoint *a, *b;
    double distance; /* between their descriptors */
};

/*
 * Pairs each keypoint of A, in order, with its nearest in B, if that is nearer than `ratio` times
 * the second nearest. The ratio goes up to 1; 0 means 0.8. Fails if the norms are known to differ.
 */
const pyr_matches *pyr_match(const pyr_keypoints *a, const pyr_keypoints *b, double ratio);

/* The matches as an array of *count. After a failure, NULL and 0. */
const struct pyr_match *pyr_match_list(const pyr_matches *matches, size_t *count);

/* Writes matches as text, laid out as pyr-match(1) says. */
bool pyr_write_matches(const pyr_matches *matches, const char *path);

/*
 * Fits the matrix that takes (x, y, 1) of A to a multiple of its place in B, row by row with 1
 * last. Returns the matches that agree with it. Fails if no more agree than chance explains.
 */
const pyr_matches *pyr_homography(const pyr_matches *matches, double matrix[9]);

/*
 * As pyr_match and then pyr_homography, in linear time. Of many keypoints, only the strongest are
 * compared with all others; the rest are sought where the homography puts them (guided matching).
 */
const pyr_matches *pyr_match_homography(const pyr_keypoints *a, const pyr_keypoints *b,
                                        double ratio, double matrix[9]);

/* Finds a patch in a picture: x and y of its top-left corner, then the correlation, -1 to 1. */
bool pyr_locate(const pyr_image *patch, const pyr_image *image, double place[3]);

/* Writes numbers such as those, as lines of tab-separated text, to ten significant digits. */
bool pyr_write_numbers(pyr_job *job, const double *numbers, size_t lines, size_t columns,
                       const char *path);

/* A picture with its keypoints drawn over it. */
const pyr_image *pyr_draw_keypoints(const pyr_image *image, const pyr_keypoints *keypoints);

/* Two pictures side by side, with a line for each match. */
const pyr_image *pyr_draw_matches(const pyr_image *a, const pyr_image *b,
                                  const pyr_matches *matches);

#ifdef __cplusplus
}
#endif

#endif
