//! What each channel of a result is called.

use super::model::StructuralModel;
use super::structure::{Chain, Part};
use crate::Text;
use serde::Serialize;

/// A part or a state.
#[derive(Clone, Debug, PartialEq, Serialize)]
#[non_exhaustive]
pub struct Named {
    /// The path of its part in the description, such as `seasons[0]`. A trend belongs to `level`.
    pub path: String,
    /// What to call it.
    pub label: Text,
    /// The channel of `y` that it belongs to.
    pub channel: usize,
}

/// The meaning of a structural model's traces.
#[derive(Clone, Debug, Default, PartialEq, Serialize)]
#[non_exhaustive]
pub struct Layout {
    /// One for each channel of `parts`. Those of one channel of `y` add up to its signal, on its scale.
    pub parts: Vec<Named>,
    /// One for each channel of `x`.
    pub states: Vec<Named>,
}

impl StructuralModel {
    /// Names the parts and the states.
    pub fn layout(&self) -> Layout {
        let mut layout = Layout::default();
        for (channel, own) in self.channels.iter().enumerate() {
            let mut inputs = 0;
            for (path, part) in &own.structure.parts {
                inputs += usize::from(matches!(part, Part::Regression(_)));
                let named = |label| Named { path: path.clone(), label, channel };
                layout.parts.push(named(part_label(part, inputs)));
                layout
                    .states
                    .extend((0..part.states(self.clock)).map(|i| named(state_label(part, inputs, i))));
            }
        }
        layout
    }
}

fn chain_label(chain: &Chain, order: usize) -> Text {
    match (order, chain.is_motion) {
        (0, false) => text!("Level", "水平"),
        (0, true) => text!("Position", "位置"),
        (1, false) => text!("Slope", "斜率"),
        (1, true) => text!("Velocity", "速度"),
        _ => text!("Acceleration", "加速度"),
    }
}

fn part_label(part: &Part, input: usize) -> Text {
    match part {
        Part::Chain(chain) => chain_label(chain, 0),
        Part::Season(season) => {
            text!("Season of {period}", "季节项（周期 {period}）", period = season.period as f32)
        }
        Part::Cycle { .. } => text!("Cycle", "循环项"),
        Part::Wander { .. } => text!("Wander", "短期起伏"),
        Part::Arma { .. } => text!("ARMA noise", "ARMA 噪声"),
        Part::Regression(_) => text!("Effect of input {input}", "输入 {input} 的作用", input),
    }
}

fn state_label(part: &Part, input: usize, state: usize) -> Text {
    let Text { en, zh } = part_label(part, input);
    let (wave, is_read) = (state / 2 + 1, state.is_multiple_of(2));
    match part {
        Part::Chain(chain) => chain_label(chain, state),
        Part::Season(_) if is_read => text!("{en}, wave {wave}", "{zh}，第 {wave} 谐波", en, zh, wave),
        Part::Season(_) => {
            text!("{en}, wave {wave}, a quarter turn on", "{zh}，第 {wave} 谐波的正交分量", en, zh, wave)
        }
        Part::Regression(_) => text!("Coefficient of input {input}", "输入 {input} 的系数", input),
        _ if state == 0 => Text { en, zh },
        Part::Cycle { .. } => text!("{en}, a quarter turn on", "{zh}的正交分量", en, zh),
        _ => text!("{en}, memory {state}", "{zh}的记忆项 {state}", en, zh, state),
    }
}
