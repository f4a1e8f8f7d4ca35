CREATE TABLE public.auction_missions (
    number bigint NOT NULL,
    id text NOT NULL,
    is_open boolean NOT NULL,
    status text NOT NULL,
    robot text,
    family text,
    priority text,
    words text NOT NULL,
    body text NOT NULL
);
CREATE TABLE public.auction_notes (
    number bigint NOT NULL,
    kind text NOT NULL,
    mission text,
    body text NOT NULL
);
CREATE TABLE public.auction_recurrences (
    id text NOT NULL,
    body text NOT NULL
);
CREATE TABLE public.auction_robots (
    id text NOT NULL,
    body text NOT NULL
);
CREATE TABLE public.auction_state (
    schema_version integer NOT NULL,
    term bigint NOT NULL,
    timezone text NOT NULL,
    closed text NOT NULL
);
INSERT INTO public.auction_missions VALUES (1, 'done', false, 'done', 'r1', 'medication', NULL, 'done
pharmacy
ward', '{"mission":{"id":"done","requested":1797770134.3817651,"origin":"pharmacy","destination":"ward","earliest_start":1797770134.3817651,"preferred_start":1797770134.3817651,"latest_start":1797770134.3817651,"due":1797770164.3817651,"latest_end":1797770164.3817651,"family":"medication","weight":1.0,"service_s":10.0,"rates":[1.0,1.0,1.0,1.0],"rewards":[1.0,1.0,1.0,1.0]},"request":{"id":"done","origin":"pharmacy","family":"medication","destination":"ward"},"requested_by":"anonymous","status":"done","robot":"r1","start":1797770146.83539,"end":1797770177.72995}');
INSERT INTO public.auction_missions VALUES (5, 'running', true, 'running', 'r1', NULL, NULL, 'running
pharmacy
ward', '{"mission":{"id":"running","requested":1797770178.985524,"origin":"pharmacy","destination":"ward","earliest_start":1797770178.985524,"preferred_start":1797770178.985524,"latest_start":1797770178.985524,"due":1798770198.985524,"latest_end":1798770198.985524,"weight":1.0,"service_s":1000000.0,"rates":[1.0,1.0,1.0,1.0],"rewards":[1.0,1.0,1.0,1.0]},"request":{"id":"running","origin":"pharmacy","destination":"ward","service_s":1000000.0},"requested_by":"anonymous","status":"running","robot":"r1","start":1797770199.9529576,"end":1798770219.7168012,"grant":{"robot":"r1","token":"7806c83a87c6.2","overruled":false}}');
INSERT INTO public.auction_missions VALUES (8, 'queued', true, 'assigned', 'r1', NULL, 'urgent', 'queued
pharmacy
dock
ward', '{"mission":{"id":"queued","requested":1797770201.8735423,"origin":"pharmacy","destination":"ward","earliest_start":1797770201.8735423,"preferred_start":1797770201.8735423,"latest_start":1797770201.8735423,"due":1797770241.8735423,"latest_end":1797770241.8735423,"stops":["dock"],"priority":"urgent","weight":5.0,"service_s":0.0,"rates":[5.0,5.0,5.0,5.0],"rewards":[1.0,1.0,1.0,1.0]},"request":{"id":"queued","origin":"pharmacy","priority":"urgent","destination":"ward","stops":["dock"]},"requested_by":"anonymous","status":"assigned","robot":"r1","start":1798770240.0322967,"end":1798770280.0322967}');
INSERT INTO public.auction_missions VALUES (10, 'waiting', true, 'waiting', NULL, NULL, NULL, 'waiting
pharmacy
ward', '{"mission":{"id":"waiting","requested":1797770204.8595107,"origin":"pharmacy","destination":"ward","earliest_start":1797770204.8595107,"preferred_start":1797770204.8595107,"latest_start":1797770204.8595107,"due":1797770224.8595107,"latest_end":1797770224.8595107,"weight":1.0,"capability":"flying","service_s":0.0,"rates":[1.0,1.0,1.0,1.0],"rewards":[1.0,1.0,1.0,1.0]},"request":{"id":"waiting","origin":"pharmacy","destination":"ward","capability":"flying"},"requested_by":"anonymous","reason":"no bid: lacks the capability ''flying'' (r1)"}');
INSERT INTO public.auction_notes VALUES (1, 'joined', NULL, '{"at":1797770132.96323,"kind":"joined","robot":"r1"}');
INSERT INTO public.auction_notes VALUES (2, 'requested', 'done', '{"at":1797770134.3817651,"kind":"requested","mission":"done","by":"anonymous"}');
INSERT INTO public.auction_notes VALUES (3, 'round', 'done', '{"at":1797770134.5816708,"kind":"round","mission":"done","robot":"r1","round":1,"answers":{"r1":{"type":"bid","timing":0.6734658559163411,"energy":0.0,"effort_s":80.10198783874512,"start":1797770144.483753,"end":1797770174.483753}}}');
INSERT INTO public.auction_notes VALUES (4, 'started', 'done', '{"at":1797770146.015611,"kind":"started","mission":"done","robot":"r1"}');
INSERT INTO public.auction_notes VALUES (5, 'done', 'done', '{"at":1797770177.9665036,"kind":"done","mission":"done","robot":"r1"}');
INSERT INTO public.auction_notes VALUES (6, 'requested', 'running', '{"at":1797770178.985524,"kind":"requested","mission":"running","by":"anonymous"}');
INSERT INTO public.auction_notes VALUES (7, 'round', 'running', '{"at":1797770179.2907982,"kind":"round","mission":"running","robot":"r1","round":3,"answers":{"r1":{"type":"bid","timing":1.3400744915008544,"energy":0.0,"effort_s":2000080.1011173725,"start":1797770199.0866413,"end":1798770219.0866413}}}');
INSERT INTO public.auction_notes VALUES (8, 'started', 'running', '{"at":1797770199.9529576,"kind":"started","mission":"running","robot":"r1"}');
INSERT INTO public.auction_notes VALUES (9, 'requested', 'queued', '{"at":1797770201.8735423,"kind":"requested","mission":"queued","by":"anonymous"}');
INSERT INTO public.auction_notes VALUES (10, 'round', 'queued', '{"at":1797770202.0864112,"kind":"round","mission":"queued","robot":"r1","round":5,"answers":{"r1":{"type":"bid","timing":333346.0529181163,"energy":0.0,"effort_s":1000138.1587543488,"start":1798770240.0322967,"end":1798770280.0322967}}}');
INSERT INTO public.auction_notes VALUES (11, 'requested', 'waiting', '{"at":1797770204.8595107,"kind":"requested","mission":"waiting","by":"anonymous"}');
INSERT INTO public.auction_notes VALUES (12, 'round', 'waiting', '{"at":1797770205.059931,"kind":"round","mission":"waiting","round":6,"answers":{"r1":{"type":"decline","reason":"lacks the capability ''flying''","lasting":true}},"text":"no bid: lacks the capability ''flying'' (r1)"}');
INSERT INTO public.auction_notes VALUES (13, 'closed', NULL, '{"at":1797770208.9771082,"kind":"closed","by":"anonymous","text":"lift"}');
INSERT INTO public.auction_notes VALUES (14, 'drained', NULL, '{"at":1797770209.5550594,"kind":"drained","robot":"r2","by":"anonymous"}');
INSERT INTO public.auction_notes VALUES (15, 'scheduled', NULL, '{"at":1797770210.9777772,"kind":"scheduled","by":"anonymous","text":"yearly: 0 0 1 1 *"}');
INSERT INTO public.auction_recurrences VALUES ('yearly', '{"id":"yearly","cron":"0 0 1 1 *","mission":{"id":"yearly","origin":"ward"},"sets":"earliest_start","notice_s":900.0,"catch_up_s":3600.0,"created_by":"anonymous","handled_until":1797770210.9777772,"last_missed":null}');
INSERT INTO public.auction_robots VALUES ('r1', '{"id":"r1","place":"ward","in_fleet":true}');
INSERT INTO public.auction_robots VALUES ('r2', '{"id":"r2","drained":true}');
INSERT INTO public.auction_state VALUES (1, 1, 'Europe/Paris', '[{"one":"lab","other":"pharmacy"}]');
ALTER TABLE ONLY public.auction_missions
    ADD CONSTRAINT auction_missions_id_key UNIQUE (id);
ALTER TABLE ONLY public.auction_missions
    ADD CONSTRAINT auction_missions_pkey PRIMARY KEY (number);
ALTER TABLE ONLY public.auction_notes
    ADD CONSTRAINT auction_notes_pkey PRIMARY KEY (number);
ALTER TABLE ONLY public.auction_recurrences
    ADD CONSTRAINT auction_recurrences_pkey PRIMARY KEY (id);
ALTER TABLE ONLY public.auction_robots
    ADD CONSTRAINT auction_robots_pkey PRIMARY KEY (id);
CREATE INDEX auction_missions_by_status ON public.auction_missions USING btree (status, number);
CREATE INDEX auction_missions_open ON public.auction_missions USING btree (number) WHERE (is_open = true);
CREATE INDEX auction_notes_by_mission ON public.auction_notes USING btree (mission, number);
