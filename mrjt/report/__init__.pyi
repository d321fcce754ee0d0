from .wording import plus_minus as plus_minus
