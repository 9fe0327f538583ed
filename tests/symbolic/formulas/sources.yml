# Formulas of the book's sources, in the LaTeX that was extracted from them: Biswas (2025),
# Seo, Kang and Kim (2018) and Al-Zahrani (2012). The verdicts are those of chapters 2, 4
# and 5, which derive each formula without `derive`. The layout is that of corpus.yml.
- survival: (t_m/x)^\alpha
  parameters: alpha t_m
  support: [t_m, oo]
  scheme: type I
  formulas:
  - [loglik, agrees, '$$\ell(\alpha, t_{\rm m}) = \log L(\alpha, t_{\rm m}) = r \log \alpha + \alpha n \log t_{\rm m} - (\alpha + 1) \sum_{i \in A} \log t_i - \alpha (n - r) \log C$$']
  - [score alpha, agrees, '$$\frac{\partial \ell}{\partial \alpha} = \frac{\partial}{\partial \alpha} (r \log \alpha) + \frac{\partial}{\partial \alpha} (\alpha n \log t_{\rm m}) - \frac{\partial}{\partial \alpha} \left((\alpha + 1) \sum_{i \in A} \log t_i \right) - \frac{\partial}{\partial \alpha} (\alpha (n - r) \log C)$$']
  - [score alpha, agrees, '$$= \frac{r}{\alpha} + n \log t_{\rm m} - \sum_{i \in A} \log t_i - (n - r) \log C$$']
  - [equation alpha, agrees, '$$\frac{r}{\alpha} + n \log t_{\mathrm{m}} - \sum_{i \in A} \log t_{i} - (n - r) \log C = 0$$']
  - [equation alpha, agrees, '$$\Rightarrow \frac{r}{\alpha} = \sum_{i \in A} \log t_{i} + (n - r) \log C - n \log t_{\mathrm{m}}$$']
  - [estimator alpha, agrees, '$$\therefore \hat{\alpha}_{MLE} = \frac{r}{\sum_{i \in A} \log t_{i} + (n - r) \log C - n \log \hat{t}_{\mathrm{m}}}$$']
- survival: (t_m/x)^\alpha
  parameters: alpha t_m
  support: [t_m, oo]
  scheme: type II
  formulas:
  - [loglik, agrees, '$$\ell(\alpha, t_{\mathrm{m}}) = \log L(\alpha, t_{\mathrm{m}}) = r \log \alpha + \alpha n \log t_{\mathrm{m}} - (\alpha + 1) \sum_{i=1}^{r} \log t_{(i)} - \alpha (n - r) \log t_{(r)}$$']
  - [score alpha, agrees, '$$\frac{\partial \ell}{\partial \alpha} = \frac{\partial}{\partial \alpha} (r \log \alpha) + \frac{\partial}{\partial \alpha} (\alpha n \log t_{\rm m}) - \frac{\partial}{\partial \alpha} \left((\alpha + 1) \sum_{i=1}^{r} \log t_{(i)} \right) - \frac{\partial}{\partial \alpha} \left(\alpha (n - r) \log t_{(r)} \right)$$']
  - [score alpha, agrees, '$$= \frac{r}{\alpha} + n \log t_{\rm m} - \sum_{i=1}^{r} \log t_{(i)} - (n - r) \log t_{(r)}$$']
  - [equation alpha, agrees, '$$\Rightarrow \frac{r}{\alpha} = \sum_{i=1}^{r} \log t_{(i)} + (n-r) \log t_{(r)} - n \log t_{\mathrm{m}}$$']
  - [estimator alpha, agrees, '$$\therefore \hat{\alpha}_{MLE} = \frac{r}{\sum_{i=1}^{r} \log t_{(i)} + (n-r) \log t_{(r)} - n \log \hat{t}_{m}}$$']
- survival: (t_m/x)^\alpha
  parameters: alpha t_m
  support: [t_m, oo]
  scheme: random
  formulas:
  - [loglik, agrees, '$$\ell(\alpha, t_{\rm m}) = \log L(\alpha, t_{\rm m}) = \left(\sum_{i=1}^{n} \delta_i\right) \log \alpha + \alpha n \log t_{\rm m} - \sum_{i=1}^{n} \left[\delta_i(\alpha + 1) + (1 - \delta_i)\alpha\right] \log t_i$$']
  - [score alpha, agrees, '$$\frac{\ell}{\partial \alpha} = \left(\sum_{i=1}^{n} \delta_i\right) \frac{1}{\alpha} + n \log t_{\mathrm{m}} - \sum_{i=1}^{n} \left[\delta_i \cdot \log t_i + (1 - \delta_i) \cdot \log t_i\right]$$ $$= \frac{1}{\alpha} \sum_{i=1}^{n} \delta_i + n \log t_{\mathrm{m}} - \sum_{i=1}^{n} \log t_i$$']
  - [equation alpha, agrees, '$$\Rightarrow \frac{1}{\alpha} \sum_{i=1}^{n} \delta_i = \sum_{i=1}^{n} \log t_i - n \log t_{\mathrm{m}}$$']
  - [estimator alpha, agrees, '$$\therefore \hat{\alpha}_{MLE} = \frac{\sum_{i=1}^{n} \delta_i}{\sum_{i=1}^{n} \log t_i - n \log \hat{t}_{m}}$$']
- survival: (\theta/x)^\lambda
  parameters: lambda theta
  support: [theta, oo]
  scheme: progressive
  formulas:
  - [estimator lambda, agrees, '$$\hat{\lambda} = \frac{m}{\sum_{i=1}^m (1 + R_i) \log(X_{i:m:n}) - n \log X_{1:m:n}},$$']
- survival: (1+\beta x)^{-\alpha}
  parameters: alpha beta
  scheme: progressive
  formulas:
  - [loglik, differs, '$$\ln L_1(x;\alpha,\beta) = \ln C(r) + m \ln (\alpha\beta)$$ $$-(\alpha+1) \sum_{i=1}^m \ln (1+\beta x_i)$$ $$-\alpha \sum_{i=1}^m \ln (1+\beta x_i)$$']
  - [score alpha, agrees, '$$\frac{\partial \ln L}{\partial \alpha} = \frac{m}{\alpha} - \sum_{i=1}^{m} \ln\left(1 + \beta x_i\right) - \sum_{i=1}^{m} r_i \ln\left(1 + \beta x_i\right)$$']
  - [score beta, agrees, '$$\frac{\partial \ln L}{\partial \beta} = \frac{m}{\beta} - (\alpha + 1) \sum_{i=1}^{m} \frac{x_i}{1 + \beta x_i} - \alpha \sum_{i=1}^{m} \frac{r_i x_i}{1 + \beta x_i} \qquad (9)$$']
  - [estimator alpha, agrees, '$$\hat{\alpha} = \frac{m}{\sum_{i=1}^{m} (1 + r_i) \ln(1 + \beta x_i)}$$']
  - [equation beta, agrees, '$$f(\beta) = \frac{m}{\beta} - \frac{m}{\sum_{i=1}^{m} (1+r_i) \ln(1+\beta x_i)} \sum_{i=1}^{m} \frac{(1+r_i) x_i}{1+\beta x_i} - \sum_{i=1}^{m} \frac{x_i}{1+\beta x_i}$$']
  - [estimator beta, agrees, '$$g(\beta) = m \left[\frac{m}{\sum_{i=1}^{m} (1+r_i) \ln(1+\beta x_i)} \sum_{i=1}^{m} \frac{(1+r_i) x_i}{1+\beta x_i} + \sum_{i=1}^{m} \frac{x_i}{1+\beta x_i} \right]^{-1}$$']
  - [information beta, agrees, '$$I_{22} = \frac{m}{\beta^2} - \sum_{i=1}^{m} \left(\frac{x_i^2}{(1 + \beta x_i)^2} (\alpha (1 + r_i) + 1) \right)$$']
