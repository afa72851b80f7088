"""Which rows are data, and why each of the others is set aside.

`labelling` goes down the table. Each shape has a module whose `role_of` lists its rules, in the order in which they
apply. A label alone never sets a row aside: points are called "Total garage" and "Check A" too.
"""

from levelgui.formats.tables.propose.rows.labelling import give_rows_their_roles
