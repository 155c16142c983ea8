//! The reference cases, natively and in a browser. Each names the method that computed its answers.

use filterlab::{Data, Horizon, Model, Options, Series, SimulationOptions, estimate, forecast, simulate};
use serde_json::Value;
#[cfg(target_arch = "wasm32")]
use wasm_bindgen_test::wasm_bindgen_test as test;

#[cfg(target_arch = "wasm32")]
wasm_bindgen_test::wasm_bindgen_test_configure!(run_in_browser);

fn series(json: &Value) -> Series {
    let channels: Option<Vec<Vec<Option<f64>>>> = serde_json::from_value(json.clone()).unwrap();
    let numbers = |channel: Vec<Option<f64>>| channel.iter().map(|value| value.unwrap_or(f64::NAN)).collect();
    channels.into_iter().flatten().map(numbers).collect()
}

fn check(case: &Value) {
    let model = Model::from_json(&case["model"].to_string()).unwrap();
    let [y, u, v, sd] = ["y", "u", "v", "sd"].map(|name| series(&case["data"][name]));
    let time = serde_json::from_value(case["data"]["time"].clone()).unwrap_or_default();
    let data = Data::new(y).with_u(u).with_v(v).with_sd(sd).with_time(time);
    let mut options = Options::default();
    options.signal = case["options"]["signal"] == true;
    let result = match case["options"]["forecast"].as_u64() {
        Some(steps) => forecast(&model, &data, &options, &Horizon::steps(steps as usize)).unwrap(),
        None => estimate(&model, &data, &options).unwrap(),
    };

    let [from, to] = [0, 1].map(|end| case["rows"][end].as_u64().unwrap() as usize);
    let [rtol, atol] = ["rtol", "atol"].map(|name| case[name].as_f64().unwrap());
    // A case may also grant `x` a share of its standard deviation, which sets the scale of its rounding.
    let (share, variance) = (case["deviations"].as_f64(), series(&case["expect"]["variance"]));
    let compare = |what: &str, found: f64, expected: f64, slack: f64| {
        let is_close = (found - expected).abs() <= atol + rtol * expected.abs() + slack;
        assert!(is_close, "{what} is {found}, not {expected} ({})", case["source"]);
    };
    for (name, expected) in case["expect"].as_object().unwrap() {
        if let Some(number) = expected.as_f64() {
            compare(name, result.number(name).unwrap(), number, 0.0);
            continue;
        }
        for (channel, values) in series(expected).iter().enumerate() {
            let (found, rows) = match (name.as_str(), &result.forecast) {
                ("forecast.x", Some(ahead)) => (&ahead.x[channel], 0..values.len()),
                ("forecast.y", Some(ahead)) => (&ahead.y[channel], 0..values.len()),
                ("forecast.yVariance", Some(ahead)) => (&ahead.y_variance[channel], 0..values.len()),
                _ => (&result.series(name).unwrap()[channel], from..to),
            };
            for t in rows {
                let slack =
                    share.filter(|_| name == "x").map_or(0.0, |share| share * variance[channel][t].sqrt());
                compare(&format!("{name}[{channel}][{t}]"), found[t], values[t], slack);
            }
        }
    }
}

/// A browser cannot read the folder, so the files are compiled in. Each holds a case or a list of them.
macro_rules! cases {
    ($($name:ident: $file:literal,)*) => {
        $(
            #[test]
            fn $name() {
                match serde_json::from_str(include_str!(concat!("../../tests/reference/", $file, ".json"))).unwrap() {
                    Value::Array(cases) => cases.iter().for_each(check),
                    case => check(&case),
                }
            }
        )*

        #[cfg(not(target_arch = "wasm32"))]
        #[test]
        fn every_file_is_listed() {
            for entry in std::fs::read_dir(concat!(env!("CARGO_MANIFEST_DIR"), "/../tests/reference")).unwrap() {
                let name = entry.unwrap().file_name().into_string().unwrap();
                assert!(name.strip_suffix(".json").is_none_or(|stem| [$($file),*].contains(&stem)), "{name}");
            }
        }
    };
}

cases! {
    conditional_two_inputs: "conditional-two-inputs",
    deconvolution_non_minimum_phase: "deconvolution-non-minimum-phase",
    deconvolution_published_example: "deconvolution-published-example",
    equations_ekf_filter: "equations-ekf-filter",
    equations_ekf_smoother: "equations-ekf-smoother",
    equations_rates: "equations-rates",
    equations_switching: "equations-switching",
    equations_ukf_filter: "equations-ukf-filter",
    equations_ukf_smoother: "equations-ukf-smoother",
    hard_families: "hard-families",
    hard_ill_conditioned: "hard-ill-conditioned",
    kalman_15_states: "kalman-15-states",
    kalman_exact_sensor: "kalman-exact-sensor",
    kalman_filter: "kalman-filter",
    kalman_fixed_lag_gaps: "kalman-fixed-lag-gaps",
    kalman_gaps: "kalman-gaps",
    kalman_input_smoother: "kalman-input-smoother",
    kalman_predictor: "kalman-predictor",
    kalman_singular_smoother: "kalman-singular-smoother",
    kalman_time_varying_gaps_smoother: "kalman-time-varying-gaps-smoother",
    record_deconvolution_long_kernel: "record-deconvolution-long-kernel",
    record_deconvolution_sparse_rows: "record-deconvolution-sparse-rows",
    record_wiener_offset: "record-wiener-offset",
    record_wiener_sparse_rows: "record-wiener-sparse-rows",
    record_wiener_stationary_gaps: "record-wiener-stationary-gaps",
    start_diffuse_smoother: "start-diffuse-smoother",
    start_mixed: "start-mixed",
    start_stationary: "start-stationary",
    time_forecast: "time-forecast",
    time_gate_spikes: "time-gate-spikes",
    time_spring_input: "time-spring-input",
    time_track_smoother: "time-track-smoother",
    time_wrap_heading: "time-wrap-heading",
    wiener_delay_smoother: "wiener-delay-smoother",
    wiener_predictor: "wiener-predictor",
    wiener_published_example: "wiener-published-example",
    wiener_unstable_two_outputs: "wiener-unstable-two-outputs",
}

/// This digest claims no correctness: it freezes one run to the last bit, so that a seed is the same run
/// natively, in a browser, and in every later release, as saved links need.
#[test]
fn a_seed_gives_the_same_run_everywhere() {
    let case: Value =
        serde_json::from_str(include_str!("../../tests/reference/conditional-two-inputs.json")).unwrap();
    let model = Model::from_json(&case["model"].to_string()).unwrap();
    let run = simulate(&model, &SimulationOptions::new(20_000, 2024)).unwrap();
    let values = [run.truth, run.data.y, run.data.v].concat().concat();
    let digest =
        values.iter().fold(0_u64, |digest, value| digest.wrapping_mul(31).wrapping_add(value.to_bits()));
    assert_eq!(digest, 2_627_596_356_582_713_900);
}
