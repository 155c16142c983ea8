/** The words of the equation editor, and of the plot of a switching model. */
export const equationWords = {
  member: { en: "Model {number}", zh: "模型 {number}" },
  probabilities: { en: "Probability of each model", zh: "各模型的概率" },
  probabilitiesAndTruth: {
    en: "Probability of each model (dots: the true one)",
    zh: "各模型的概率（圆点：真实模型）",
  },
};
