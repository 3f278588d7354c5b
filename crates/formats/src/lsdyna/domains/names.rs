//! The names of the multi-solver variables, by their ids.

const FIRST_VECTOR: i64 = 1000;
const FIRST_TENSOR: i64 = 2000;
const FIRST_SPECIES: i64 = 3000;

const SCALARS: &str = "
    pressure temperature enstrophy helicity stream_function enthalpy turbulent_kinetic_energy
    turbulent_dissipation
    eddy_viscosity density volume_fraction_1 volume_fraction_2 volume_fraction_3 volume_fraction_4
    volume_fraction_5
    volume_fraction_6 volume_fraction_7 volume_fraction_8 volume_fraction_9 volume_fraction_10
    density pressure temperature total_energy internal_energy enthalpy entropy stream_function
    density_taylor_series
    total_energy_taylor_series radiation_temperature radiation_intensity
    scalar_potential electrical_conductivity ohm_heating_power_fem ohm_heating_power_bem
    temperature pressure turbulent_kinetic_energy turbulent_dissipation size temperature
    child_particles
    vorticity_magnitude pressure_coefficient q_criterion shear_magnitude void_fraction
    schlieren_number level_set
    average_pressure turbulent_viscosity relative_permeability heat_transfer_coefficient heat_flux
    y_plus
    uniformity_index viscosity randles_r0 randles_r10 randles_c10 randles_soc randles_i randles_u
    randles_v randles_vc
    randles_temperature randles_joule_heating randles_reversible_heating thermal_diffusivity
    cfl_number rans_cmu
    turbulent_intensity mass_flow_rate fluid_pressure interface_temperature solid_heat_flux
    fluid_heat_flux
    net_heat_flux_rate average_heat_transfer_coefficient average_temperature average_heat_flux
    wetness
    randles_circuit_area randles_cell_area potential
    density pressure temperature total_energy schlieren_number void_fraction internal_energy
    enthalpy entropy
    mass_flow_rate";

const VECTORS: &str = "
    velocity vorticity velocity vorticity momentum momentum_taylor_series radiation_e_field
    radiation_h_field
    current_density_fem electric_field_fem magnetic_field_fem lorentz_force_fem vector_potential_fem
    current_density electric_field magnetic_field lorentz_force vector_potential
    surface_current surface_magnetic_field surface_lorentz_force velocity vorticity velocity
    average_velocity
    h_field magnetization near_field_velocity drag_distribution shear drag fluid_force displacement
    velocity
    acceleration randles_current average_shear drag_force velocity vorticity momentum drag_force";

/// An id past the manual's lists keeps its number.
pub(super) fn name(id: i64) -> String {
    let listed =
        |names: &'static str, first: i64| names.split_whitespace().nth((id - first) as usize);
    let known = match id {
        0..FIRST_VECTOR => listed(SCALARS, 0),
        FIRST_VECTOR..FIRST_TENSOR => listed(VECTORS, FIRST_VECTOR),
        FIRST_TENSOR => Some("velocity_gradient"),
        FIRST_SPECIES.. => return format!("species_{}", id - FIRST_SPECIES + 1),
        _ => None,
    };
    known.map_or_else(|| format!("variable_{id}"), String::from)
}

pub(super) fn width(id: i64) -> usize {
    match id {
        FIRST_VECTOR..FIRST_TENSOR => 3,
        FIRST_TENSOR..FIRST_SPECIES => 6,
        _ => 1,
    }
}

#[cfg(test)]
mod tests {
    #[test]
    fn the_lists_are_as_long_as_the_manuals() {
        let names = [33, 37, 85, 95, 96, 1021, 1038, 1041, 1042]
            .map(super::name)
            .join(" ");
        let expected = "electrical_conductivity pressure potential mass_flow_rate variable_96 \
             velocity velocity drag_force variable_1042";
        assert_eq!(names, expected);
    }
}
