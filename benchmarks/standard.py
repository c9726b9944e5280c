"""Standard population models, with every parameter symbolic, and three families that grow with a size."""

from symbolic import Model

WRITTEN = {
    "rosenzweig_macarthur": """
        x' = r*x*(1 - x/K) - a*x*y/(1 + a*h*x)
        y' = e*a*x*y/(1 + a*h*x) - m*y
    """,
    "bazykin": """
        x' = x*(1 - epsilon*x) - x*y/(1 + alpha*x)
        y' = -gamma*y + x*y/(1 + alpha*x) - delta*y**2
    """,
    "holling_tanner": """
        x' = r*x*(1 - x/K) - m*x*y/(A + x)
        y' = s*y*(1 - h*y/x)
    """,
    "beddington_deangelis": """
        x' = r*x*(1 - x/K) - a*x*y/(1 + b*x + c*y)
        y' = e*a*x*y/(1 + b*x + c*y) - d*y
    """,
    "holling_iv": """
        x' = r*x*(1 - x/K) - m*x*y/(a + x**2)
        y' = y*(c*m*x/(a + x**2) - d)
    """,
    "nonlinear_harvest": """
        x' = r*x*(1 - x/K) - a*x*y/(b + x) - q*E*x/(c*E + l*x)
        y' = e*a*x*y/(b + x) - d*y - w*y**2
    """,
    "fear_effect": """
        x' = r*x/(1 + k*y) - d*x - a*x**2 - p*x*y/(1 + q*x)
        y' = c*p*x*y/(1 + q*x) - m*y
    """,
    "hastings_powell": """
        x' = x*(1 - x) - a_1*x*y/(1 + b_1*x)
        y' = a_1*x*y/(1 + b_1*x) - a_2*y*z/(1 + b_2*y) - d_1*y
        z' = a_2*y*z/(1 + b_2*y) - d_2*z
    """,
    "reserve_zone": """
        x' = r*x*(1 - x/K) - sigma_1*x + sigma_2*y - beta*x*z
        y' = s*y*(1 - y/L) + sigma_1*x - sigma_2*y
        z' = c*beta*x*z - d*z
    """,
    "infected_prey": """
        S' = r*S*(1 - (S + I)/K) - beta*S*I - p_1*S*P
        I' = beta*S*I - c*I - p_2*I*P/(a + I)
        P' = e*p_1*S*P + e*p_2*I*P/(a + I) - d*P
    """,
    "tumour_immune": """
        x' = sigma + rho*x*y/(eta + y) - mu*x*y - delta*x
        y' = alpha*y*(1 - beta*y) - x*y
    """,
    "seirs": """
        S' = Lambda - beta*S*I - mu*S + omega*R
        E' = beta*S*I - (sigma + mu)*E
        I' = sigma*E - (gamma + mu + alpha)*I
        R' = gamma*I - (mu + omega)*R
    """,
    "sir_treatment": """
        S' = A - d*S - beta*S*I/(1 + k*I)
        I' = beta*S*I/(1 + k*I) - (d + gamma + epsilon)*I - r*I/(1 + alpha*I)
        R' = gamma*I + r*I/(1 + alpha*I) - d*R
    """,
    "host_vector": """
        S_h' = Lambda_h - beta_h*S_h*I_v - mu_h*S_h
        I_h' = beta_h*S_h*I_v - (gamma + mu_h)*I_h
        R_h' = gamma*I_h - mu_h*R_h
        S_v' = Lambda_v - beta_v*S_v*I_h - mu_v*S_v
        I_v' = beta_v*S_v*I_h - mu_v*I_v
    """,
    "virus_ctl": """
        x' = lambda - d*x - beta*x*v
        y' = beta*x*v - a*y - p*y*z
        v' = k*y - u*v
        z' = c*y*z - b*z
    """,
    "lotka_volterra": """
        x' = a*x - b*x*y
        y' = c*x*y - d*y
    """,
    "logistic_predation": """
        x' = r*x*(1 - x/K) - a*x*y
        y' = e*a*x*y - m*y
    """,
    "leslie_gower": """
        x' = x*(r - b*x - a*y)
        y' = y*(s - c*y/x)
    """,
    "ratio_dependent": """
        x' = r*x*(1 - x/K) - c*x*y/(m*y + x)
        y' = f*x*y/(m*y + x) - d*y
    """,
    "holling_iii": """
        x' = r*x*(1 - x/K) - a*x**2*y/(b + x**2)
        y' = c*x**2*y/(b + x**2) - d*y
    """,
    "allee_prey": """
        x' = r*x*(1 - x/K)*(x - A) - a*x*y
        y' = e*a*x*y - m*y
    """,
    "budworm": """
        x' = r*x*(1 - x/K) - B*x**2/(A**2 + x**2)
    """,
    "chemostat": """
        S' = D*(S_0 - S) - m*S*x/(Y*(a + S))
        x' = m*S*x/(a + S) - D*x
    """,
    "intraguild": """
        R' = R*(r*(1 - R/K) - a*N - b*P)
        N' = N*(e*a*R - m - c*P)
        P' = P*(f*b*R + g*c*N - d)
    """,
    "sir_births": """
        S' = Lambda - beta*S*I - mu*S
        I' = beta*S*I - (gamma + mu)*I
        R' = gamma*I - mu*R
    """,
    "ross_macdonald": """
        x' = a*b*m*y*(1 - x) - r*x
        y' = a*c*x*(1 - y) - mu*y
    """,
}


def competition(n: int) -> str:
    species = range(1, n + 1)
    return "\n".join(f"x_{i}' = x_{i}*(r_{i} - {' - '.join(f'a_{i}{j}*x_{j}' for j in species)})" for i in species)


def food_chain(n: int) -> str:
    levels = [
        f"x_{i}' = x_{i}*(b_{i}*x_{i - 1} - d_{i}{f' - a_{i}*x_{i + 1}' if i < n else ''})" for i in range(2, n + 1)
    ]
    return "\n".join(["x_1' = x_1*(r - s*x_1 - a_1*x_2)", *levels])


def latent_stages(n: int) -> str:
    stages = [f"E_{i}' = {f'sigma*E_{i - 1}' if i > 1 else 'beta*S*I'} - (sigma + mu)*E_{i}" for i in range(1, n + 1)]
    return "\n".join(["S' = Lambda - beta*S*I - mu*S", *stages, f"I' = sigma*E_{n} - (gamma + mu)*I"])


TEXTS = {
    **WRITTEN,
    **{f"competition_{n}": competition(n) for n in (2, 3, 4)},
    **{f"food_chain_{n}": food_chain(n) for n in (4, 6)},
    "latent_stages_6": latent_stages(6),
}


def model(name: str) -> Model:
    """A model of TEXTS, or a family's member such as food_chain_12."""
    family, _, size = name.rpartition("_")
    return Model.from_text(TEXTS.get(name) or globals()[family](int(size)))
