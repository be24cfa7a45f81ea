/* A stiffened gas has p = (gamma - 1) rho e - gamma p_offset, which is
 *
 *     p + p_offset = (gamma - 1) (rho e - p_offset).
 *
 * With p + p_offset for the pressure and E - p_offset for the energy, the flux of energy is
 * unchanged and that of momentum gains a constant. So in those variables it obeys the equations of
 * an ideal gas exactly. States hold them, and every method and solver serves as it is. */
#include "case/eos.h"

bool tmk_may_be_stiffened(const void *scheme) {
    const tmk_system *system = ((const tmk_scheme *)scheme)->system;
    return system->energy && !system->field && !system->mixture;
}

void tmk_check_eos(tmk_reader *r, const tmk_key *key, void *options) {
    const tmk_case *c = options;
    if (c->eos == TMK_STIFFENED && !tmk_may_be_stiffened(c->problem.scheme))
        tmk_reader_fault(r, key->section, key->name,
                         "'stiffened' does not work with %s; choose from: ideal", c->system);
}

void tmk_apply_pressure_offset(tmk_reader *r, const tmk_key *key, void *options) {
    tmk_case *c = options;
    const bool given = tmk_entries_find(r->resolved, key->section, key->name);
    if (c->eos == TMK_STIFFENED && !given)
        tmk_reader_fault(r, key->section, key->name, "a stiffened gas needs this key");
    if (c->eos == TMK_IDEAL && c->pressure_offset != 0)
        tmk_reader_fault(r, key->section, key->name, "this needs physics.eos = stiffened");
    if (c->eos != TMK_STIFFENED)
        return;
    tmk_fitting *f = &c->fitting;
    f->conserved[f->system.energy].offset = c->pressure_offset;
    f->primitive[f->system.energy].offset = -c->pressure_offset;
    f->system.inadmissible = "the density, or the pressure plus its offset, is not positive";
}
