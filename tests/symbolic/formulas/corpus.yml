# Model-written formulas in the manner of papers on censored lifetimes. Each row is a
# quantity, the true verdict, and the formula as LaTeX and as plain text. Every verdict was
# confirmed by finite differences and quadrature in mpmath, without sympy or paretolab.
- survival: exp(-lam*x**k)
  parameters: lam k
  scheme: progressive
  formulas:
  - [loglik, agrees,
     'm\ln k+m\ln\lambda+(k-1)\sum_{i=1}^{m}\ln x_{i:m:n}-\lambda\sum_{i=1}^{m}(R_i+1)x_{i:m:n}^{k}',
     'm*log(k)+m*log(lam)+(k-1)*Sum(log(x[i]), (i,1,m))-lam*Sum((R[i]+1)*x[i]**k, (i,1,m))']
  - [score k, differs,
     '\frac{m}{k}+\sum_{i=1}^{m}\ln x_i-\lambda\sum_{i=1}^{m}R_i x_i^{k}\ln x_i',
     'm/k+Sum(log(x[i]), (i,1,m))-lam*Sum(R[i]*x[i]**k*log(x[i]), (i,1,m))']
  - [loglik, agrees,
     '\ln\left(k^{m}\lambda^{m}\prod_{i=1}^{m}x_i^{k-1}e^{-\lambda(1+R_i)x_i^{k}}\right)',
     'log(k**m*lam**m*Product(x[i]**(k-1)*exp(-lam*(1+R[i])*x[i]**k), (i,1,m)))']
  - [information k k, differs,
     '\dfrac{m}{k^{2}} + \lambda \sum\limits_{i = 1}^m {\left( {R_i + 1} \right)x_i^k \ln x_i }',
     'm/k**2+lam*Sum((R[i]+1)*x[i]**k*log(x[i]), (i,1,m))']
- survival: exp(-(x/theta)**k)
  parameters: theta k
  scheme: complete
  formulas:
  - [expected theta theta, agrees,
     '\frac{nk^2}{\theta^2}',
     'n*k**2/theta**2']
- survival: 1-exp(-lam*x**(-beta))
  parameters: lam beta
  scheme: progressive
  formulas:
  - [loglik, agrees,
     'm\ln(\lambda\beta)-(\beta+1)\sum_{i=1}^{m}\ln x_i-\lambda\sum_{i=1}^{m}x_i^{-\beta}+\sum_{i=1}^{m}R_i\ln\left(1-e^{-\lambda x_i^{-\beta}}\right)',
     'm*log(lam*beta)-(beta+1)*Sum(log(x[i]), (i,1,m))-lam*Sum(x[i]**(-beta), (i,1,m))+Sum(R[i]*log(1-exp(-lam*x[i]**(-beta))), (i,1,m))']
  - [score lam, differs,
     '\frac{m}{\lambda}-\sum_{i=1}^{m}x_i^{-\beta}-\sum_{i=1}^{m}\frac{R_i x_i^{-\beta}e^{-\lambda x_i^{-\beta}}}{1-e^{-\lambda x_i^{-\beta}}}',
     'm/lam-Sum(x[i]**(-beta), (i,1,m))-Sum(R[i]*x[i]**(-beta)*exp(-lam*x[i]**(-beta))/(1-exp(-lam*x[i]**(-beta))), (i,1,m))']
- survival: exp(-x**2/(2*sigma**2))
  parameters: sigma
  scheme: hybrid
  formulas:
  - [score sigma, agrees,
     '-\frac{2D}{\sigma}+\frac{1}{\sigma^3}\left[\sum_{i=1}^{D}(1+R_i)x_i^2+\left(n-D-\sum_{i=1}^{D}R_i\right)T^2\right]',
     '-2*D/sigma+(Sum((1+R[i])*x[i]**2, (i,1,D))+(n-D-Sum(R[i], (i,1,D)))*T**2)/sigma**3']
- survival: exp(-x**2/(2*sigma**2))
  parameters: sigma
  scheme: type I
  formulas:
  - [expected sigma sigma, differs,
     '\frac{2n}{\sigma^2}\left(1-e^{-T^2/(2\sigma^2)}\right)',
     '2*n/sigma**2*(1-exp(-T**2/(2*sigma**2)))']
- survival: (1+x**c)**(-k)
  parameters: c k
  scheme: progressive
  formulas:
  - [score c, agrees,
     '\frac{m}{c}+\sum_{i=1}^{m}\ln x_i-\sum_{i=1}^{m}\left[k(R_i+1)+1\right]\frac{x_i^{c}\ln x_i}{1+x_i^{c}}',
     'm/c+Sum(log(x[i]), (i,1,m))-Sum((k*(R[i]+1)+1)*x[i]**c*log(x[i])/(1+x[i]**c), (i,1,m))']
  - [information c c, differs,
     '\frac{m}{c^2}+\sum_{i=1}^{m}\left[k(R_i+1)+1\right]\frac{x_i^{c}(\ln x_i)^2}{1+x_i^{c}}',
     'm/c**2+Sum((k*(R[i]+1)+1)*x[i]**c*log(x[i])**2/(1+x[i]**c), (i,1,m))']
- survival: exp(-lam/beta*(exp(beta*x)-1))
  parameters: lam beta
  scheme: progressive
  formulas:
  - [score lam, agrees,
     '\frac{m}{\lambda}+\frac{n}{\beta}-\frac{1}{\beta}\sum_{i=1}^{m}(R_i+1)e^{\beta x_i}',
     'm/lam+n/beta-Sum((R[i]+1)*exp(beta*x[i]), (i,1,m))/beta']
  - [score beta, differs,
     '\sum_{i=1}^{m}x_i+\frac{\lambda}{\beta^2}\sum_{i=1}^{m}(R_i+1)\left(e^{\beta x_i}-1\right)-\frac{\lambda}{\beta}\sum_{i=1}^{m}(R_i+1)e^{\beta x_i}',
     'Sum(x[i], (i,1,m))+lam/beta**2*Sum((R[i]+1)*(exp(beta*x[i])-1), (i,1,m))-lam/beta*Sum((R[i]+1)*exp(beta*x[i]), (i,1,m))']
- survival: exp(lam*(1-exp(x**beta)))
  parameters: lam beta
  scheme: progressive
  formulas:
  - [estimator lam, agrees,
     '\frac{m}{\sum_{i=1}^{m}(R_i+1)e^{x_i^{\beta}}-n}',
     'm/(Sum((R[i]+1)*exp(x[i]**beta), (i,1,m))-n)']
- survival: (1-x**alpha)**beta
  parameters: alpha beta
  support: [0, 1]
  scheme: progressive
  formulas:
  - [loglik, agrees,
     'm\log\alpha+m\log\beta+(\alpha-1)\sum_{i=1}^{m}\log x_i+\sum_{i=1}^{m}\left(\beta(R_i+1)-1\right)\log(1-x_i^{\alpha})',
     'm*log(alpha)+m*log(beta)+(alpha-1)*Sum(log(x[i]), (i,1,m))+Sum((beta*(R[i]+1)-1)*log(1-x[i]**alpha), (i,1,m))']
  - [score beta, differs,
     '\frac{m}{\beta }-\sum_{i=1}^{m}\left( R_{i}+1\right) \ln \left( 1-x_{i}^{\alpha }\right) ',
     'm/beta-Sum((R[i]+1)*log(1-x[i]**alpha), (i,1,m))']
- survival: (1-x**alpha)**beta
  parameters: alpha beta
  support: [0, 1]
  scheme: type II
  formulas:
  - [score beta, differs,
     '\frac{n}{\beta}+\sum_{i=1}^{m}\log(1-x_{(i)}^{\alpha})+(n-m)\log(1-x_{(m)}^{\alpha})',
     'n/beta+Sum(log(1-x[i]**alpha), (i,1,m))+(n-m)*log(1-x[m]**alpha)']
- survival: 1/(1+(x/alpha)**beta)
  parameters: alpha beta
  scheme: progressive
  formulas:
  - [score alpha, agrees,
     '-\frac{m\beta}{\alpha}+\frac{\beta}{\alpha}\sum_{i=1}^{m}(R_i+2)\frac{(x_i/\alpha)^{\beta}}{1+(x_i/\alpha)^{\beta}}',
     '-m*beta/alpha+beta/alpha*Sum((R[i]+2)*(x[i]/alpha)**beta/(1+(x[i]/alpha)**beta), (i,1,m))']
- survival: 1/(1+(x/alpha)**beta)
  parameters: alpha beta
  scheme: complete
  formulas:
  - [expected alpha alpha, agrees,
     '\frac{n\beta^2}{3\alpha^2}',
     'n*beta**2/(3*alpha**2)']
- survival: 1-(1-exp(-lam*x))**alpha
  parameters: alpha lam
  scheme: type II
  formulas:
  - [score lam, differs,
     '\frac{m}{\lambda}-\sum_{i=1}^{m}x_{(i)}+(\alpha-1)\sum_{i=1}^{m}\frac{x_{(i)}e^{-\lambda x_{(i)}}}{1-e^{-\lambda x_{(i)}}}-(n-m)\frac{x_{(m)}e^{-\lambda x_{(m)}}(1-e^{-\lambda x_{(m)}})^{\alpha-1}}{1-(1-e^{-\lambda x_{(m)}})^{\alpha}}',
     'm/lam-Sum(x[i], (i,1,m))+(alpha-1)*Sum(x[i]*exp(-lam*x[i])/(1-exp(-lam*x[i])), (i,1,m))-(n-m)*x[m]*exp(-lam*x[m])*(1-exp(-lam*x[m]))**(alpha-1)/(1-(1-exp(-lam*x[m]))**alpha)']
- survival: 1-(1-exp(-lam*x))**alpha
  parameters: alpha lam
  scheme: complete
  formulas:
  - [information lam lam, agrees,
     '\frac{n}{\lambda^2}+(\alpha-1)\sum_{i=1}^{n}\frac{x_i^2e^{-\lambda x_i}}{(1-e^{-\lambda x_i})^2}',
     'n/lam**2+(alpha-1)*Sum(x[i]**2*exp(-lam*x[i])/(1-exp(-lam*x[i]))**2, (i,1,n))']
- survival: (1+theta+theta*x)/(1+theta)*exp(-theta*x)
  parameters: theta
  scheme: type I
  formulas:
  - [information theta theta, differs,
     '\frac{2m}{\theta^2}-\frac{m}{(1+\theta)^2}+\frac{(n-m)(1+T)^2}{\left[1+\theta(1+T)\right]^2}',
     '2*m/theta**2-m/(1+theta)**2+(n-m)*(1+T)**2/(1+theta*(1+T))**2']
- survival: (1+theta+theta*x)/(1+theta)*exp(-theta*x)
  parameters: theta
  scheme: complete
  formulas:
  - [estimator theta, agrees,
     '\frac{-(\bar{x}-1)+\sqrt{(\bar{x}-1)^2+8\bar{x}}}{2\bar{x}}',
     '(-(Sum(x[i], (i,1,n))/n-1)+sqrt((Sum(x[i], (i,1,n))/n-1)**2+8*Sum(x[i], (i,1,n))/n))/(2*Sum(x[i], (i,1,n))/n)']
- survival: 2*exp(-x/sigma)/(1+exp(-x/sigma))
  parameters: sigma
  scheme: progressive
  formulas:
  - [score sigma, agrees,
     '-\frac{m}{\sigma}+\frac{1}{\sigma^2}\sum_{i=1}^{m}(R_i+1)x_i-\frac{1}{\sigma^2}\sum_{i=1}^{m}(R_i+2)\frac{x_ie^{-x_i/\sigma}}{1+e^{-x_i/\sigma}}',
     '-m/sigma+Sum((R[i]+1)*x[i], (i,1,m))/sigma**2-Sum((R[i]+2)*x[i]*exp(-x[i]/sigma)/(1+exp(-x[i]/sigma)), (i,1,m))/sigma**2']
- survival: lam**alpha*(lam+x**beta)**(-alpha)
  parameters: alpha beta lam
  scheme: type I
  formulas:
  - [information beta lam, differs,
     '(\alpha+1)\sum_{i=1}^{m}\frac{x_i^{\beta}\ln x_i}{(\lambda+x_i^{\beta})^2}+\frac{\alpha(n-m)T^{\beta}\ln T}{(\lambda+T^{\beta})^2}',
     '(alpha+1)*Sum(x[i]**beta*log(x[i])/(lam+x[i]**beta)**2, (i,1,m))+alpha*(n-m)*T**beta*log(T)/(lam+T**beta)**2']
- survival: lam**alpha*(lam+x**beta)**(-alpha)
  parameters: alpha beta lam
  scheme: random
  formulas:
  - [information beta beta, agrees,
     '\sum_{i=1}^{n}\frac{\delta_i}{\beta^2}+\lambda\sum_{i=1}^{n}\frac{(\alpha+\delta_i)x_i^{\beta}(\ln x_i)^2}{(\lambda+x_i^{\beta})^2}',
     'Sum(d[i]/beta**2, (i,1,n))+lam*Sum((alpha+d[i])*x[i]**beta*log(x[i])**2/(lam+x[i]**beta)**2, (i,1,n))']
- survival: 1-(1-(1+lam*x)**(-theta))**alpha
  parameters: alpha theta lam
  scheme: progressive
  formulas:
  - [score lam, agrees,
     '\frac{m}{\lambda}-(\theta+1)\sum_{i=1}^{m}\frac{x_i}{1+\lambda x_i}+\theta(\alpha-1)\sum_{i=1}^{m}\frac{x_i(1+\lambda x_i)^{-(\theta+1)}}{1-(1+\lambda x_i)^{-\theta}}-\alpha\theta\sum_{i=1}^{m}\frac{R_ix_i(1+\lambda x_i)^{-(\theta+1)}\left[1-(1+\lambda x_i)^{-\theta}\right]^{\alpha-1}}{1-\left[1-(1+\lambda x_i)^{-\theta}\right]^{\alpha}}',
     'm/lam-(theta+1)*Sum(x[i]/(1+lam*x[i]), (i,1,m))+theta*(alpha-1)*Sum(x[i]*(1+lam*x[i])**(-(theta+1))/(1-(1+lam*x[i])**(-theta)), (i,1,m))-alpha*theta*Sum(R[i]*x[i]*(1+lam*x[i])**(-(theta+1))*(1-(1+lam*x[i])**(-theta))**(alpha-1)/(1-(1-(1+lam*x[i])**(-theta))**alpha), (i,1,m))']
- survival: (1+xi*x/sigma)**(-1/xi)
  parameters: xi sigma
  scheme: complete
  formulas:
  - [score sigma, differs,
     '-\frac{n}{\sigma}+(1+\xi)\sum_{i=1}^{n}\frac{x_i}{\sigma+\xi x_i}',
     '-n/sigma+(1+xi)*Sum(x[i]/(sigma+xi*x[i]), (i,1,n))']
- survival: 1-exp(-(sigma/x)**alpha)
  parameters: alpha sigma
  scheme: type II
  formulas:
  - [score alpha, agrees,
     '\frac{m}{\alpha}+m\ln\sigma-\sum_{i=1}^{m}\ln x_{(i)}-\sum_{i=1}^{m}\left(\frac{\sigma}{x_{(i)}}\right)^{\alpha}\ln\frac{\sigma}{x_{(i)}}+\frac{(n-m)(\sigma/x_{(m)})^{\alpha}\ln(\sigma/x_{(m)})}{\exp\{(\sigma/x_{(m)})^{\alpha}\}-1}',
     'm/alpha+m*log(sigma)-Sum(log(x[i]), (i,1,m))-Sum((sigma/x[i])**alpha*log(sigma/x[i]), (i,1,m))+(n-m)*(sigma/x[m])**alpha*log(sigma/x[m])/(exp((sigma/x[m])**alpha)-1)']
- survival: 1-exp(-(sigma/x)**alpha)
  parameters: alpha sigma
  scheme: complete
  formulas:
  - [information sigma sigma, differs,
     '\frac{n\alpha}{\sigma^2}+\frac{\alpha(\alpha+1)}{\sigma^2}\sum_{i=1}^{n}\left(\frac{\sigma}{x_i}\right)^{\alpha}',
     'n*alpha/sigma**2+alpha*(alpha+1)/sigma**2*Sum((sigma/x[i])**alpha, (i,1,n))']
- survival: exp(1-(1+lam*x)**alpha)
  parameters: alpha lam
  scheme: progressive
  formulas:
  - [information alpha lam, agrees,
     '-\sum_{i=1}^{m}\frac{x_i}{1+\lambda x_i}+\sum_{i=1}^{m}(R_i+1)x_i(1+\lambda x_i)^{\alpha-1}\left[1+\alpha\ln(1+\lambda x_i)\right]',
     '-Sum(x[i]/(1+lam*x[i]), (i,1,m))+Sum((R[i]+1)*x[i]*(1+lam*x[i])**(alpha-1)*(1+alpha*log(1+lam*x[i])), (i,1,m))']
- survival: 1-Phi((log(x)-mu)/sigma)
  parameters: mu sigma
  real: mu
  scheme: complete
  formulas:
  - [score sigma, differs,
     '-\frac{n}{\sigma}+\frac{1}{\sigma^2}\sum_{i=1}^{n}(\ln x_i-\mu)^2',
     '-n/sigma+Sum((log(x[i])-mu)**2, (i,1,n))/sigma**2']
  - [loglik, agrees,
     '-\frac{n}{2}\ln(2\pi)-n\ln\sigma-\sum_{i=1}^{n}\ln x_i-\frac{1}{2\sigma^2}\sum_{i=1}^{n}(\ln x_i-\mu)^2',
     '-n/2*log(2*pi)-n*log(sigma)-Sum(log(x[i]), (i,1,n))-Sum((log(x[i])-mu)**2, (i,1,n))/(2*sigma**2)']
- survival: exp(-lam/beta*(exp(beta*x)-1))
  parameters: lam beta
  scheme: random
  formulas:
  - [loglik, differs,
     '\sum_{i=1}^n \delta_i(\log\lambda+\beta x_i) - \lambda\sum_{i=1}^n \{\exp(\beta x_i)-1\}',
     'Sum(d[i]*(log(lam)+beta*x[i]), (i,1,n))-lam*Sum(exp(beta*x[i])-1, (i,1,n))']
