"""What a range cuts, or leaves open, counts by its age in every command."""
import json

from support import Case


def job(name, number, start, end):
    return f"{start},S,0,T,{name},{number},activate\n{start},C,0,T,{name},{number},start\n{end},C,0,T,{name},{number},terminate\n"


def until(time):
    return f"{time},S,0,STI,End,0,trigger\n"


class OpenEnds(Case):
    def verdict(self, text, rule, *options):
        path = self.write("#timescale us\n" + text)
        arguments = ["--format=json", path, f"--require={rule}", *options]
        stated = json.loads(self.btftop("stats", *arguments).stdout)["requirements"]
        status = 0 if stated[0]["status"] == "met" else 1
        self.assertEqual(json.loads(self.btftop("check", *arguments, status=status).stdout)["requirements"], stated)
        return stated[0]["status"], stated[0].get("worst")

    def test_a_job_that_began_before_the_range(self):
        text = job("B", 0, 100, 2100) + job("B", 1, 3000, 3200) + until(9000)
        self.assertEqual(self.verdict(text, "B net <= 1ms", "--from=1ms"), ("violated", 2000))
        self.assertEqual(self.verdict(text, "B net <= 1ms", "--from=2500us"), ("met", 200))

    def test_a_job_that_outlives_the_range(self):
        text = job("B", 0, 100, 300) + job("B", 1, 1000, 8000)
        self.assertEqual(self.verdict(text, "B response <= 1ms", "--to=4ms"), ("violated", 3000))

    def test_a_gap_that_is_still_open(self):
        text = job("B", 0, 0, 10) + job("B", 1, 1000, 1010) + until(9000)
        for metric, age in [("start_to_start", 8000), ("activate_to_activate max", 8000), ("end_to_start", 7990), ("finish_to_finish", 7990)]:
            self.assertEqual(self.verdict(text, f"B {metric} <= 2ms"), ("violated", age), metric)
        self.assertEqual(self.verdict(text, "B start_to_start <= 2ms", "--from=5ms", "--to=6ms"), ("violated", 5000))

    def test_a_job_met_in_mid_life_does_not_hide_the_activation_before_it(self):
        text = "100,S,0,T,B,1,activate\n200,C,0,T,B,0,resume\n300,C,0,T,B,0,terminate\n" + until(9000)
        self.assertEqual(self.verdict(text, "B activate_to_activate <= 2ms", "--from=1ms"), ("violated", 8900))

    def test_an_open_gap_breaks_no_lower_limit(self):
        text = job("B", 0, 0, 10) + job("B", 1, 1000, 1010) + until(1020)
        self.assertEqual(self.verdict(text, "B start_to_start >= 1ms"), ("met", 1000))

    def test_a_hold_and_a_wait_that_never_end(self):
        text = ("0,C,0,T,A,0,start\n10,A,0,SEM,L,0,assigned\n20,A,0,SEM,L,0,released\n500,A,0,SEM,L,0,assigned\n"
                "600,D,0,T,B,0,start\n700,B,0,SEM,L,0,waiting\n" + until(9000))
        self.assertEqual(self.verdict(text, "L hold <= 1ms"), ("violated", 8500))
        self.assertEqual(self.verdict(text, "L wait <= 1ms"), ("violated", 8300))
        self.assertEqual(self.verdict(text, "L hold <= 1ms", "--from=2ms", "--to=2100us"), ("violated", 1600))

    def test_a_job_that_ends_without_a_start_has_no_slack(self):
        path = self.write("#timescale us\n" + job("B", 0, 0, 10) + "100,S,0,T,B,1,activate\n900,C,0,T,B,1,terminate\n")
        process = json.loads(self.btftop("stats", "--format=json", path, "--deadline=B=500us").stdout)["processes"][0]
        self.assertEqual((process["jobs"], process["deadline_misses"], process["slack"]), (1, 1, -300))

    def test_figures_that_only_a_requirement_asks_for(self):
        text = ("0,S,0,T,B,0,activate\n5,C,0,T,B,0,start\n10,C,0,T,B,0,preempt\n40,D,0,T,B,0,resume\n50,D,0,T,B,0,terminate\n"
                + job("B", 1, 100, 110))
        for rule, worst in [("running", 15), ("ready", 30), ("activations", 2), ("migrations_in_jobs", 1), ("migrations_between_jobs", 1)]:
            self.assertEqual(self.verdict(text, f"B {rule} <= 0"), ("violated", worst), rule)
