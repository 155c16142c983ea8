use crate::support::read;
use filterlab::identify::{IdentifyOptions, identify};
use filterlab::{Data, Model, Options, estimate};
use serde_json::json;

#[test]
fn a_faulty_description_is_refused_under_its_path() {
    for (change, path) in [
        (json!({ "level": null }), "level"),
        (json!({ "level": { "sd": -1 } }), "level.sd"),
        (json!({ "noise": {} }), "noise.sd"),
        (json!({ "trend": {}, "velocity": {} }), "velocity"),
        (json!({ "trend": { "damping": 0.5, "halfLife": 2 } }), "trend.damping"),
        (json!({ "seasons": [{ "period": 7 }, { "period": 1.5 }] }), "seasons[1].period"),
        (json!({ "seasons": [{ "period": 7, "harmonics": 4 }] }), "seasons[0].harmonics"),
        (json!({ "arma": { "ar": [1.1], "sd": 1 } }), "arma.ar"),
        (json!({ "arma": { "sd": 1 }, "continuous": true }), "arma"),
        (json!({ "log": true, "wrap": [360] }), "log"),
        (json!({ "track": { "origin": [90, 0] } }), "track.origin"),
        (json!({ "blend": [{ "weight": 2, "level": {}, "noise": { "sd": 1 } }] }), "blend"),
    ] {
        let mut model = json!({ "kind": "structural", "level": { "sd": 1 }, "noise": { "sd": 1 } });
        change.as_object().unwrap().iter().for_each(|(name, value)| model[name] = value.clone());
        assert_eq!(Model::from_json(&model.to_string()).unwrap_err().path, path, "{model}");
    }
}

#[test]
fn a_value_with_no_logarithm_is_refused_by_its_row() {
    let model = read(&json!({ "kind": "structural", "level": {}, "noise": { "sd": 1 }, "log": true }));
    let error = estimate(&model, &Data::new(vec![vec![1.0, 2.0, 0.0]]), &Options::default()).unwrap_err();
    assert!(error.path == "y" && error.text.en.contains("row 2"), "{error}");
}

#[test]
fn identify_names_what_it_cannot_work_with() {
    let refused = |data: Data, change: fn(&mut IdentifyOptions)| {
        let mut options = IdentifyOptions::default();
        change(&mut options);
        identify(&data, &options).unwrap_err().path
    };
    let three = || Data::new(vec![vec![1.0, 3.0, 2.0]]);
    assert_eq!(refused(Data::new(vec![vec![1.0, f64::NAN, 2.0]]), |_| {}), "y");
    assert_eq!(refused(Data::new(vec![vec![1e200, 3e200, 2e200]]), |_| {}), "y");
    assert_eq!(refused(three().with_time(vec![2.0, 1.0, 3.0]), |_| {}), "time");
    assert_eq!(refused(three(), |options| options.period = Some(-1.0)), "period");
    assert_eq!(refused(three(), |options| options.names = vec!["a".into(), "b".into()]), "names");
    assert_eq!(refused(three(), |options| options.time_unit = Some("fortnight".into())), "timeUnit");
}
