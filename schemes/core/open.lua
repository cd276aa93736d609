-- The modules that a user's part may require, as a shipped one does.
return { parts = true, schema = true, weno = true, limiters = true, strength = true, solving = true }
