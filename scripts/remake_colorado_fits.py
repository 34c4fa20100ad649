"""Fit the state and the 19 units to the pinned data, and store the parameters in data/colorado."""

from epibook.colorado import inputs, save_fits, study

if __name__ == "__main__":
    state = study.fit_state(inputs.state_census())
    infections = study.scaled_cases(inputs.reported_cases(), state)
    save_fits({"Colorado": state}, inputs.STATE_FIT)
    save_fits(study.fit_units(inputs.hospital_census(), infections), inputs.FITS)
    print(f"Wrote {inputs.STATE_FIT} and {inputs.FITS}")
