"""The test site with hand-overs, drawers and a lift for one robot."""

from tests.support.fleet import site_text


def busy_site(robots=3, timeout_s=60, lift_s=10):
    families = """[families.drugs]
service_s = 10
confirm = ["origin", "destination"]
confirm_timeout_s = 1e6
[families.parcel]
load = 1
confirm = ["destination"]
confirm_timeout_s = 1e6
[map]
shared = { lift = 1 }"""
    site = site_text(robots, timeout_s).replace("[map]", families)
    site = site.replace("delay_s = 10", f"delay_s = {lift_s}")
    return site.replace('place = "dock"\n', 'place = "dock"\ncapacity = 3\n')
