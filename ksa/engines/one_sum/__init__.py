"""These engines solve the models that come down to one sum."""
