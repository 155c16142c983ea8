//! What the default method has to say about its model.

use crate::Warning;

pub(super) fn restart(step: usize) -> Warning {
    let text = text!(
        "At step {step} the data's range exceeded the precision of the arithmetic, and learning began again. The rows nearby are not to be trusted.",
        "在第 {step} 步，数据的范围超出了运算精度，学习重新开始。附近各行不可信。",
        step
    );
    Warning::new("restart", Some(step), text)
}

pub(super) fn no_mean() -> Warning {
    let text = text!(
        "The channel passes next to nothing of some constant signal, so the data cannot tell that part of the signal's mean. It is taken as zero, and the variance does not count it. A constant in the data is taken for the sensors' offset.",
        "某种恒定信号几乎无法通过该信道，因此数据无法确定信号均值中的这一部分。该部分按零处理，且未计入方差。数据中的常数项被视为传感器的偏移。"
    );
    Warning::new("no-mean", None, text)
}

pub(super) fn lower_order(step: usize, order: usize) -> Warning {
    let text = text!(
        "By row {step} the data show a signal of order {order} only, so that order is used. At a higher one, the data may be unable to tell a white part of the signal from the sensor's noise. Any such part is taken for noise.",
        "到第 {step} 行，数据只显示出 {order} 阶的信号，因此采用该阶次。在更高的阶次下，数据可能无法区分信号中的白噪声成分与观测噪声；这类成分一律按观测噪声处理。",
        step,
        order
    );
    Warning::new("lower-order", Some(step), text)
}
