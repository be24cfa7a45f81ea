/* The options of reconstruction and tracing, which ctu and split share. */
#ifndef TMK_SCHEMES_GODUNOV_OPTIONS_H
#define TMK_SCHEMES_GODUNOV_OPTIONS_H

#include "input/key.h"
#include "schemes/scheme.h"

enum { TMK_PPM, TMK_PLM, TMK_WENO_Z };
enum { TMK_LIMIT_CHARACTERISTIC, TMK_LIMIT_PRIMITIVE, TMK_LIMIT_NONE };

typedef struct {
    int reconstruction, slopes, limiting;
    bool flattening;
    double artificial_viscosity;
} tmk_godunov_options;

void tmk_check_slopes(tmk_reader *reader, const tmk_key *key, void *options);

/* The rows of a method whose options have these as their member `godunov`. */
// clang-format off
#define TMK_GODUNOV_KEYS(owner, default_reconstruction)                                            \
    {"scheme", "reconstruction", TMK_CHOICE(owner, godunov.reconstruction, "ppm", "plm", "weno_z"),          \
     .fallback = (default_reconstruction), .help = "Parabolas or lines within a cell, or parabolas that keep smooth extrema."},           \
    {"scheme", "slopes", TMK_INTEGER(owner, godunov.slopes), .fallback = "4", .least = 2,          \
     .most = 4, .then = tmk_check_slopes, .help = "The order of the slopes, 2 or 4."},             \
    {"scheme", "limiting",                                                                         \
     TMK_CHOICE(owner, godunov.limiting, "characteristic", "primitive", "none"),                   \
     .fallback = "characteristic", .help = "The variables in which profiles are limited."},        \
    {"scheme", "flattening", TMK_BOOLEAN(owner, godunov.flattening), .fallback = "true",           \
     .applies = tmk_scheme_is_for_gas, .help = "Flatten a gas's profiles inside steep shocks."},   \
    {"scheme", "artificial_viscosity", TMK_REAL(owner, godunov.artificial_viscosity),              \
     .fallback = "0.1", .most = 1, .applies = tmk_scheme_is_for_gas,                               \
     .help = "The coefficient of the diffusion added where a gas's flow converges."}
// clang-format on

#endif
