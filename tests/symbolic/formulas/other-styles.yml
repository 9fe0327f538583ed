# Formulas in the manner of papers, equation editors and PDF converters. They are
# model-written and model-labelled: each was derived without the checker, and a misprint
# was planted in those marked "differs". The layout is that of corpus.yml.
- survival: e^{-\lambda x}
  parameters: lambda
  scheme: type II
  formulas:
  - [loglik, agrees, '$$\ell \left( \lambda \right) = r\,{\rm ln}\,\lambda - \lambda \left[ {\sum\limits_{i = 1}^r {{t_{\left( i \right)}}} + \left( {n - r} \right){t_{\left( r \right)}}} \right]$$']
  - [estimator lambda, agrees, '\hat{\lambda}=\dfrac{r}{\sum_{i=1}^{r} X_{(i)}+(n-r) X_{(r)}} \tag{7}']
  - [estimator lambda, differs, 'λ̂ = n/(∑_(i=1)^r▒x_i + (n-r) x_r)']
  - [expected lambda, agrees, 'I(\lambda) = r \lambda^{-2}']
- survival: \exp(-x/\theta)
  parameters: theta
  scheme: type I
  formulas:
  - [score theta, agrees, '\frac{\mathrm{d} \ln L}{\mathrm{d} \theta}=-\frac{m}{\theta}+\frac{1}{\theta^{2}}\Big\{\sum_{i=1}^{m} t_{i}+(n-m) C\Big\}=0']
  - [expected theta, agrees, '\frac{n\left(1-\mathrm{e}^{-T / \theta}\right)}{\theta^{2}}']
  - [expected theta, differs, 'n*exp(-T/theta)/theta^2']
  - [information theta, agrees, '-m/θ² + 2(∑_(i=1)^m▒t_i + (n-m)T)/θ³']
- survival: \exp\{-(x/\eta)^\beta\}
  parameters: beta eta
  scheme: random
  formulas:
  - [loglik, agrees, '\begin{aligned} \log L &= \sum_{i=1}^n \delta_i \bigl[\log\beta - \beta\log\eta + (\beta-1)\log t_i\bigr] \\ &\quad - \sum_{i=1}^n \left(\frac{t_i}{\eta}\right)^{\beta} \end{aligned}']
  - [score beta, agrees, '\frac{r}{\beta} + \sum \delta_i \ln z_i - \sum z_i^\beta \ln z_i, \quad \text{where } z_i = t_i/\eta']
  - [information beta beta, agrees, '\frac{\partial^2 \ell}{\partial \beta^2} = -\frac{r}{\beta^2} - \sum_{i=1}^n (t_i/\eta)^\beta \ln^2(t_i/\eta)']
  - [information beta eta, differs, '\frac{r}{\eta} - \frac{1}{\eta}\sum_{i=1}^n (t_i/\eta)^\beta [1 + \ln(t_i/\eta)]']
  - [estimator eta, agrees, '\hat\eta = \left(\frac{1}{r}\sum_{i=1}^n t_i^{\hat\beta}\right)^{1/\hat\beta}']
  - [equation beta, agrees, '\frac{1}{\beta} + \frac{1}{r}\sum_{i=1}^n \delta_i \ln t_i - \frac{\sum_{i=1}^n t_i^\beta \ln t_i}{\sum_{i=1}^n t_i^\beta} = 0']
- survival: exp(-(x/theta)^k)
  parameters: theta k
  scheme: complete
  formulas:
  - [expected, agrees, 'n \begin{pmatrix} k^2/\theta^2 & -(1-\gamma)/\theta \\ -(1-\gamma)/\theta & \frac{1}{k^2}\left[\frac{\pi^2}{6} + (1-\gamma)^2\right] \end{pmatrix}']
  - [expected k k, differs, '\frac{n}{k^2}[\psi''(1) + \psi(2)]']
- survival: (1+x/\sigma)^{-\alpha}
  parameters: alpha sigma
  scheme: progressive
  formulas:
  - [loglik, agrees, 'm \ln \alpha+\alpha n \ln \sigma-\sum_{i=1}^{m}\left[\alpha\left(r_{i}+1\right)+1\right] \ln \left(\sigma+x_{i: m: n}\right) . \quad (12)']
  - [score, agrees, '\left( \frac{m}{\alpha} - \sum_{i=1}^m (1+R_i)\log(1+x_i/\sigma),\; \frac{n\alpha}{\sigma} - \sum_{i=1}^m \frac{\alpha(1+R_i)+1}{\sigma+x_i} \right)^\top']
  - [information, differs, '\left[\begin{array}{cc} \frac{m}{\alpha^2} & -\sum_{i=1}^m \frac{(1+R_i)x_i}{\sigma(\sigma+x_i)} \\ -\sum_{i=1}^m \frac{(1+R_i)x_i}{\sigma(\sigma+x_i)} & \frac{n\alpha}{\sigma^2} + \sum_{i=1}^m \frac{\alpha(1+R_i)+1}{(\sigma+x_i)^2} \end{array}\right]']
- survival: 1-\Phi\left(\frac{\ln x-\mu}{\sigma}\right)
  parameters: mu sigma
  real: mu
  scheme: type I
  formulas:
  - [score mu, agrees, '\frac{1}{\sigma}\sum_{i=1}^m z_i + \frac{n-m}{\sigma}\frac{\varphi(w)}{1-\Phi(w)}, \text{ where } z_i = \frac{\ln t_i - \mu}{\sigma}, w = \frac{\ln T - \mu}{\sigma}']
  - [score sigma, differs, '-\frac{m}{\sigma} + \sum_{i=1}^m \frac{(\ln x_i-\mu)^2}{\sigma^3} + \frac{n-m}{\sigma} \frac{\phi((\ln T-\mu)/\sigma)}{\Phi((\mu-\ln T)/\sigma)}']
- survival: Phi((mu - log(x))/s)
  parameters: mu s
  real: mu
  scheme: complete
  formulas:
  - [estimator s, agrees, '\sqrt{\frac1n \sum_{i=1}^n (\ln x_i - \mu)^2}']
  - [estimator s, agrees, '\hat s = \sqrt{\frac1n \sum_{i=1}^n (\ln x_i)^2 - \Bigl(\frac1n\sum_{i=1}^n \ln x_i\Bigr)^2}']
  - [estimator s, differs, '\sqrt{\frac{1}{n-1} \sum_{i=1}^n (\ln x_i - \mu)^2}']
  - [expected, agrees, '[[n/s^2, 0], [0, 2n/s^2]]']
- survival: \frac{\Gamma(\alpha, \lambda x)}{\Gamma(\alpha)}
  parameters: alpha lambda
  scheme: complete
  formulas:
  - [loglik, agrees, 'n\alpha\log\lambda - n\log\Gamma(\alpha) + (\alpha-1)\sum\log x_i - n\lambda\bar x']
  - [score alpha, agrees, 'n ln λ − nψ(α) + ∑_(i=1)^n▒ln〖x_i〗']
  - [information, agrees, 'n\begin{bmatrix}\psi^{\prime}(\alpha) & -1/\lambda \\ -1/\lambda & \alpha/\lambda^2\end{bmatrix}']
  - [estimator lambda, differs, '\overline{x}/\alpha']
  - [equation alpha, agrees, '\ln\alpha - \psi(\alpha) = \ln\bar{x} - \frac{1}{n}\sum_{i=1}^n \ln x_i']
- survival: uppergamma(a, x/b)/gamma(a)
  parameters: a b
  scheme: type II
  formulas:
  - [score b, agrees, '-\frac{ma}{b} + \frac{1}{b^2}\sum_{i=1}^m x_i + \frac{(n-m)(x_m/b)^a e^{-x_m/b}}{b\,\Gamma(a, x_m/b)}']
- survival: 1-[x(2-x)]^\nu
  parameters: nu
  support: [0, 1]
  scheme: hybrid
  formulas:
  - [score nu, agrees, '\frac{D}{\nu} + \sum_{i=1}^D \ln(2x_i - x_i^2) - \sum_{i=1}^D \frac{R_i (2x_i-x_i^2)^\nu \ln(2x_i-x_i^2)}{1-(2x_i-x_i^2)^\nu} - R_D^* \frac{(2T-T^2)^\nu \ln(2T-T^2)}{1-(2T-T^2)^\nu}']
  - [loglik, differs, 'D\ln(2\nu) + \sum_{i=1}^D \ln(1-x_i) + (\nu-1)\sum_{i=1}^D \ln[x_i(2-x_i)] + \sum_{i=1}^D R_i \ln\{1-[x_i(2-x_i)]^\nu\}']
- survival: \exp\left(-\alpha x-\frac{\beta}{2}x^2\right)
  parameters: alpha beta
  scheme: progressive
  formulas:
  - [information alpha beta, agrees, 'I_{12} = -\frac{\partial^2 \ln L}{\partial\alpha\,\partial\beta} = \mathop{\sum}\limits_{j=1}^{m} x_j (\alpha+\beta x_j)^{-2}']
  - [score beta, differs, 'sum(x_i/(alpha + beta x_i), i=1..m) - sum((1 + R_i) x_i^2, i=1..m)']
- survival: 1-e^{-\theta/x^2}
  parameters: theta
  scheme: type II
  formulas:
  - [score theta, agrees, '\[ \frac{m}{\theta} - \sum_{i=1}^{m} x_{i}^{-2} + \frac{n-m}{x_m^2 \left(e^{\theta / x_m^2} - 1\right)} \]']
  - [information theta, agrees, '\frac{m}{\theta^2} + \frac{(n-m)\exp(-\theta x_m^{-2})}{x_m^4 [1-\exp(-\theta x_m^{-2})]^2}']
- survival: \frac{\alpha e^{-\lambda x}}{1-(1-\alpha)e^{-\lambda x}}
  parameters: alpha lambda
  scheme: progressive
  formulas:
  - [score alpha, agrees, '\frac{n}{\alpha} - \sum_{i=1}^m \frac{(R_i+2)}{e^{\lambda x_i} + \alpha - 1}']
  - [score lambda, differs, '\frac{m}{\lambda} - \sum_{i=1}^m (R_i+1)x_i - (1-\alpha)\sum_{i=1}^m \frac{(R_i+1) x_i e^{-\lambda x_i}}{1-(1-\alpha)e^{-\lambda x_i}}']
- survival: 1-(1+x^{-c})^{-k}
  parameters: c k
  scheme: complete
  formulas:
  - [loglik, agrees, '\ln \prod_{i=1}^{n} \left[ c k x_i^{-(c+1)} \left(1+x_i^{-c}\right)^{-(k+1)} \right]']
  - [information c k, agrees, '-\sum_{i=1}^n \frac{\ln x_i}{1+x_i^c}']
- survival: \exp(-e^{(x-\mu)/\sigma})
  parameters: mu sigma
  real: mu
  support: ["-oo", "oo"]
  scheme: type II
  formulas:
  - [estimator mu, agrees, '\sigma \ln\left\{ \frac{1}{r} \left[ \sum_{i=1}^r e^{y_i/\sigma} + (n-r)e^{y_r/\sigma} \right] \right\}']
  - [score mu, differs, '-\frac{n}{\sigma} + \frac{1}{\sigma}\sum_{i=1}^r e^{(y_i-\mu)/\sigma} + \frac{n-r}{\sigma} e^{(y_r-\mu)/\sigma}']
- survival: (\theta/x)^\lambda
  parameters: lambda theta
  support: [theta, oo]
  scheme: progressive
  formulas:
  - [estimator lambda, agrees, '\hat{\lambda} = \frac{m}{\sum_{i=1}^{m}(1+R_i)\log x_{i:m:n} - n\log x_{1:m:n}}']
  - [estimator lambda, differs, '\hat{\lambda} = \frac{m-2}{\sum_{i=1}^{m}(1+R_i)\log (x_{i:m:n}/x_{1:m:n})}']
