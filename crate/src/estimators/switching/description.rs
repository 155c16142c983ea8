//! Reads the description of a `switching` model.

use super::{Member, SwitchingModel};
use crate::describe::{Field, Fields, Value, read_gate, read_lag, read_wrap};
use crate::estimators::nonlinear::Method;
use crate::estimators::stepping::Setup;
use crate::gaussian::Clock;
use crate::{Cause, Error, Lag, Model, Result, Shape, Text, limits};

/// Chances that add up to within this of 1 were rounded, and are scaled to add up exactly.
const ROUNDING: f64 = 2e-3;

/// Says which of the models a message is about.
pub(super) fn about_member(index: usize, text: &Text) -> Text {
    text!("In models[{index}]: {en}", "在 models[{index}] 中：{zh}", index, en = text.en, zh = text.zh)
}

/// Moves a refusal of a model to its place in `models`.
pub(super) fn in_member(index: usize, mut error: Error) -> Error {
    error.text = about_member(index, &error.text);
    error.path = if error.path == "model" {
        format!("models.{index}")
    } else {
        format!("models.{index}.{}", error.path)
    };
    error
}

impl SwitchingModel {
    pub(crate) fn read(value: &Value) -> Result<Self> {
        let names = ["kind", "models", "transition", "probabilities", "lag", "gate", "wrap"];
        let fields = Fields::open(value, "model", &names)?;
        let models = fields.required("models")?;
        let count = models.items()?.len();
        limits::check("models", count, limits::MODELS)?;
        let mut members = Vec::new();
        for (index, item) in models.items()?.enumerate() {
            let member = read_member(item.value, members.first()).map_err(|error| in_member(index, error))?;
            member.kind().notes().iter().for_each(|note| item.note(note.clone()));
            members.push(member);
        }
        let shape = Shape { u: count_inputs(&members)?, ..members[0].kind().shape() };
        check_starts(&members)?;

        let field = fields.required("transition")?;
        let mut transition = field.square(Some(count))?;
        for (i, row) in field.items()?.enumerate() {
            read_chances(&row, count)?
                .into_iter()
                .enumerate()
                .for_each(|(j, chance)| transition[(i, j)] = chance);
        }
        let probabilities = read_chances(&fields.required("probabilities")?, count)?;
        let lag = read_lag(&fields)?;
        if lag > 0 {
            return Err(refusal!(
                "lag",
                Range,
                "A switching model has a filter and a predictor, but no smoother: lag must be 0 or less.",
                "switching 模型只有滤波器和预报器，没有平滑器：lag 不得大于 0。"
            ));
        }
        let mut source = fields.source();
        for name in ["gate", "wrap"] {
            gather(&mut source.description, name)?;
        }
        let shared = Fields::open(&source.description, "model", &names)?;
        let mut wrap = read_wrap(&shared, shape.y)?;
        wrap.resize(shape.y, None);
        let setup = Setup {
            clock: if members[0].kind().abilities().follows_time { Clock::Continuous } else { Clock::Steps },
            lag: Lag::Rows(lag),
            gate: read_gate(&shared)?,
            has_gain: false,
            own_trace: Some(("probability", count)),
            cost: count * count * (shape.x + shape.y).pow(2),
            shape,
            wrap,
        };
        Ok(Self { members, transition, probabilities, setup, source: source.into() })
    }
}

fn read_member(value: &Value, first: Option<&Member>) -> Result<Member> {
    let unfit = || {
        refusal!(
            "kind",
            Unsolvable,
            "Each model must be a kalman, a continuous or a nonlinear one, with the method ekf or ukf.",
            "每个模型都必须是 kalman、continuous 或 nonlinear 类型，后者须使用 ekf 或 ukf 方法。"
        )
    };
    // A list of models within this one is turned away before it is read, so that reading cannot run deep.
    let model = if value.get("models").is_some() { Err(unfit()) } else { Model::read(value) };
    let (lag, member) = match model? {
        Model::Kalman(model) if model.input_sensor.is_none() => (model.lag, Member::Linear(model)),
        Model::Nonlinear(model) if !matches!(model.method, Method::Particle { .. }) => {
            (model.setup.lag, Member::Nonlinear(model))
        }
        _ => return Err(unfit()),
    };
    if lag != Lag::Rows(0) {
        return Err(refusal!(
            "lag",
            Range,
            "lag belongs to the switching model itself.",
            "lag 应写在 switching 模型本身中。"
        ));
    }
    let outline = |member: &Member| {
        let (kind, shape) = (member.kind(), member.kind().shape());
        ((shape.x, shape.y), kind.abilities().follows_time.then(|| kind.seconds_per_time_unit()))
    };
    let (own, wanted) = (outline(&member), outline(first.unwrap_or(&member)));
    let text = if own.0 != wanted.0 {
        text!(
            "All models must have the same states and sensors. This one has {x} and {y}, but the first has {states} and {sensors}.",
            "所有模型的状态和传感器必须相同。此模型分别有 {x} 个和 {y} 个，而第一个模型有 {states} 个和 {sensors} 个。",
            x = own.0.0,
            y = own.0.1,
            states = wanted.0.0,
            sensors = wanted.0.1
        )
    } else if own.1 != wanted.1 {
        text!(
            "All models must move in even steps, or all in continuous time with the same timeUnit.",
            "所有模型必须都按等间隔步长运动，或都使用连续时间且 timeUnit 相同。"
        )
    } else {
        return Ok(member);
    };
    Err(Error::new("model", Cause::Shape, text))
}

/// A model takes all of the inputs, or none.
fn count_inputs(members: &[Member]) -> Result<usize> {
    let counts = || members.iter().map(|member| member.kind().shape().u);
    let most = counts().max().unwrap_or(0);
    let Some(index) = counts().position(|count| count != 0 && count != most) else { return Ok(most) };
    let text = text!(
        "Each model must take all {most} inputs, or none.",
        "每个模型必须使用全部 {most} 个输入，或完全不用。",
        most
    );
    Err(in_member(index, Error::new("model", Cause::Shape, text)))
}

/// Mixing would hand a nonlinear model a state of which nothing is known, and no line can be drawn there.
fn check_starts(members: &[Member]) -> Result<()> {
    if members.iter().all(|member| matches!(member, Member::Linear(_))) {
        return Ok(());
    }
    let Some(index) = members.iter().position(|member| member.plant().start().1.is_diffuse()) else {
        return Ok(());
    };
    let text = text!(
        "Beside a nonlinear model, this one needs x0 and P0 too.",
        "与非线性模型一起使用时，此模型也需要 x0 和 P0。"
    );
    Err(in_member(index, Error::new("P0", Cause::Missing, text)))
}

fn read_chances(field: &Field, count: usize) -> Result<Vec<f64>> {
    let chances = field.vector(Some(count))?;
    let total: f64 = chances.iter().sum();
    if chances.iter().any(|&chance| chance < 0.0) || (total - 1.0).abs() > ROUNDING {
        return Err(refusal!(
            field.path,
            Range,
            "{label} must hold chances: none below 0, and adding up to 1. These add up to {total}.",
            "{label} 必须是概率：各项不小于 0，且总和为 1。目前的总和为 {total}。",
            label = field.label,
            total
        ));
    }
    Ok(chances.iter().map(|chance| chance / total).collect())
}

/// Moves a field about the sensors, which any of the models may give, to the switching model itself. `fit` and the
/// diagnostics look for it there.
fn gather(description: &mut Value, name: &str) -> Result<()> {
    let mut given: Vec<_> = take(description, name).into_iter().collect();
    if let Some(Value::List(models)) = description.place("models") {
        given.extend(models.iter_mut().filter_map(|model| take(model, name)));
    }
    if given.iter().any(|other| *other != given[0]) {
        return Err(refusal!(
            name,
            Range,
            "The models share their sensors, so all must have the same {path}. Give it once, beside models.",
            "各模型共用传感器，因此 {path} 必须相同。请只在 models 旁给出一次。"
        ));
    }
    if let (Value::Object(entries), Some(value)) = (description, given.pop()) {
        entries.push((name.to_owned(), value));
    }
    Ok(())
}

fn take(description: &mut Value, name: &str) -> Option<Value> {
    let Value::Object(entries) = description else { return None };
    let index = entries.iter().position(|(key, _)| key == name)?;
    Some(entries.remove(index).1).filter(|value| *value != Value::Null)
}
